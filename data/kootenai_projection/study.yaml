title: Status and hatchery projection
citation: Paragamian et al. (2005)
river: Kootenai River
unlocked_by: [tag_events, release_history, juvenile_catches, wild_ages, annual_release, adult_mortality]
decided_by: [adult_mortality, abundance_estimate, annual_release, release_mortality, juvenile_mortality, adult_age]
paper_says: {equilibrium_adults: "the paper's 3,000"}
parameters:
  seed: {value: 1}
  replicates: {value: 2000}
  adult_mortality: {value: 0.087, basis: printed, source: the paper's Table 1}
  adult_mortality_se: {value: 0.0105, basis: rebuilt, source: the paper's 95% interval of 6.8-10.9%}
  juvenile_mortality: {value: 0.1, basis: printed, source: the paper's Table 1}
  release_mortality: {value: 0.4, basis: printed, source: the paper's Table 1}
  annual_release: {value: 12000.0, basis: printed, source: the paper's Table 1}
  wild_recruitment: {value: 10.0, basis: printed, source: the paper's Table 1}
  release_age: {value: 2, basis: printed, source: the paper's Methods}
  subadult_age: {value: 11, basis: printed, source: the paper's Table 1}
  adult_age: {value: 30, basis: rebuilt, source: the age at which some females first mature}
  max_age: {value: 100, basis: assumed, source: the oldest age in the paper's Results}
  abundance_estimate: {value: 760.0, basis: printed, source: the paper's estimate for 2000}
  abundance_cv: {value: 0.33, basis: assumed, source: the paper's standard error for 1999}
  abundance_year: {value: 2000, basis: printed, source: the paper's Results}
  first_year: {value: 1980, basis: printed, source: the paper's Table 1, elsewhere: null}
  projection_years: {value: 100, source: as in the paper}
  growth_linf_cm: {value: 276.0, basis: printed, source: the paper's Table 1}
  growth_k: {value: 0.0145, basis: printed, source: the paper's Table 1}
  growth_t0: {value: -3.12, basis: printed, source: the paper's Table 1}
  weight_a: {value: 4.16e-6, basis: printed, source: "the paper's Results, not its Table 1"}
  weight_b: {value: 3.12, basis: printed, source: the paper's Table 1}
  female_fraction: {value: 0.5, basis: printed, source: the paper's Table 1}
  maturity_length_cm: {value: 140.0, basis: printed, source: the paper's Table 1}
  maturity_sd_cm: {value: 20.0, basis: printed, source: "the paper's Table 1, which calls it a variance"}
  spawning_odds: {value: 0.333, basis: printed, source: the paper's Table 1}
  spawning_ceiling: {value: 0.333, basis: printed, source: "C in the paper's Table 1, as its text defines it", unless: [river, tables, spawning_odds]}
  spawner_benchmark: {value: 30.0, source: as in the paper}
  target_adults: {value: 3000.0, source: the number that the paper projects}
  past_exploitation: {value: 0.105, basis: printed, source: the paper's Table 1, elsewhere: null}
  past_slot_min_cm: {value: 83.0, basis: rebuilt, source: 92 cm total length, elsewhere: null}
  past_slot_max_cm: {value: 165.0, basis: rebuilt, source: 183 cm total length, elsewhere: null}
  closure_year: {value: 1984, basis: printed, source: the paper's Methods, elsewhere: null}
  wild_ages: {value: wild_ages.csv, basis: rebuilt, source: the year classes described in the paper's Results, elsewhere: null}
  release_history: {value: release_history.csv, basis: rebuilt, source: "14,000 fish spread evenly over 1992-2002", elsewhere: null}
  tag_events: {}
  recruitment_failed: {value: true, basis: printed, source: the paper's Methods, elsewhere: null}
  occasions_per_year: {value: 1}
  occasion_times: {}
  period_starts: {value: [1989], basis: printed, source: the paper's Methods, elsewhere: null}
  fish_table: {}
  age_period_starts: {value: [1989, 1997], basis: printed, source: the paper's Methods, elsewhere: null}
  age_correction: {value: 1.6, basis: printed, source: the paper's Methods, elsewhere: 1.0}
  age_correction_age: {value: 25.0, basis: printed, source: the paper's Methods, elsewhere: 25.0}
  juvenile_catches: {}
