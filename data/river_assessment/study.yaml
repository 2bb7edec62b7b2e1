title: Assessment from all the data
citation: this book
river: The book's simulated river
is_example: true
unlocked_by: [tag_events, survey_series, catch_rates]
decided_by: [tag_events, fish_table, catch_history, release_history, survey_series, catch_rates, reference_length_cm, observed_exploitation, tag_loss]
parameters:
  seed: {value: 1}
  tag_events: {value: tags.csv, source: simulated, elsewhere: null}
  fish_table: {value: fish.csv, source: simulated, elsewhere: null}
  catch_history: {value: catches.csv, source: simulated, elsewhere: null}
  survey_series: {value: surveys.csv, source: simulated, elsewhere: null}
  catch_rates: {}
  release_history: {}
  release_age: {value: 1}
  reference_length_cm: {value: 100.0, elsewhere: null}
  length_class_cm: {}
  dome_selectivity: {}
  tag_loss: {}
  period_starts: {}
  natural_mortality: {}
  observed_exploitation: {}
  catch_from_unfished: {}
  slot_min_cm: {}
  slot_max_cm: {}
  abundance_estimate: {}
  abundance_cv: {}
  abundance_year: {}
