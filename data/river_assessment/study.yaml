title: Assessment from all the data
citation: this book
river: The book's simulated river
is_example: true
unlocked_by: [tag_events, survey_series, catch_rates]
decided_by: [tag_events, reference_length_cm, catch_history, observed_exploitation, release_history, survey_series, catch_rates]
parameters:
  seed: {value: 1}
  tag_events: {value: tags.csv, source: simulated, elsewhere: null}
  fish_table: {value: fish.csv, source: simulated, elsewhere: null}
  catch_history: {value: catches.csv, source: simulated, elsewhere: null}
  survey_series: {value: surveys.csv, source: simulated, elsewhere: null}
  survey_effort: {}
  catch_rates: {}
  release_history: {}
  release_age: {value: 1}
  reference_length_cm: {value: 100.0, elsewhere: null}
  length_class_cm: {}
  dome_selectivity: {}
  availability: {}
  parts_on: {}
  parts_off: {}
  tag_loss: {}
  period_starts: {}
  natural_mortality: {}
  observed_exploitation: {}
  catch_from_unfished: {}
  slot_min_cm: {value: 100.0, elsewhere: null}
  slot_max_cm: {value: 140.0, elsewhere: null}
  abundance_estimate: {}
  abundance_cv: {}
  abundance_year: {}
  forecast_years: {value: 20}
  replicates: {value: 1000}
  exploitation: {value: 0.03, elsewhere: null}
  annual_release: {}
  options: {value: options.csv, source: invented for the example, elsewhere: null}
  recruitment_interval: {}
  target_abundance: {value: 8000.0, elsewhere: null}
  target_adults: {}
  target_year: {}
  target_probability: {value: 0.8}
  adult_age: {}
  maturity_length_cm: {value: 140.0, basis: assumed, source: "Kootenai females, Paragamian et al. (2005)"}
  maturity_sd_cm: {value: 20.0, basis: assumed, source: "Kootenai females, Paragamian et al. (2005)"}
  fecundity_power: {value: 1.0, basis: assumed, source: "Fraser fish, Walters et al. (2005)"}
  release_mortality: {value: 0.4, basis: assumed, source: "Kootenai releases, Paragamian et al. (2005)"}
  half_survival_release: {value: 9200.0, basis: rebuilt, source: "Kootenai releases of 1992-2006, which averaged 8,000 fish a year. Their first-year survival averaged 0.45, against 0.84 at best"}
