title: Minimum viable population
citation: Jager et al. (2010)
river: Columbia and Fraser basins
unlocked_by: [population_table, survey_series, percent_small, reach_km]
decided_by: [population_table, quantile, healthy_percent_small, abundance_estimate, reach_km, spawning_year_fraction, yearlings_per_km]
parameters:
  seed: {value: 1}
  population_table: {value: population_table.csv, basis: printed, source: the paper's Table 1}
  quantile: {value: 0.9, basis: printed, source: the paper's Methods}
  healthy_percent_small: {value: 60.0, basis: printed, source: the paper's Methods}
  zero_percent: {value: 0.1, basis: assumed, source: the paper does not say}
  added_percent: {value: 0.1, basis: assumed, source: chosen because it gives the paper's regression line to every digit, unless: [population_table, zero_percent]}
  merged_share: {value: plain, source: chosen because it gives the paper's regression line to every digit, unless: [population_table], otherwise: {value: weighted}}
  sparsity_method: {value: capped, source: "matches three of the paper's four tests, though its confidence band is too narrow", unless: [river, population_table], otherwise: {value: kernel}}
  bootstrap_samples: {value: 1000}
  survey_series: {}
  abundance_estimate: {}
  percent_small: {}
  reach_km: {}
  replicates: {value: 200, source: as in the paper}
  projection_years: {value: 500, source: as in the paper}
  spawning_year_fraction: {value: 0.25, basis: printed, source: the paper's Methods}
  mate_clumping: {value: 100.0, basis: printed, source: the paper's Methods}
  half_males: {value: 0.7, basis: printed, source: the paper's equation 4}
  most_fertilised: {value: 0.925, basis: printed, source: the middle of the 90-95% in the paper's Methods}
  adult_age: {value: 20, basis: assumed, source: "Walters et al. (2005), Figure 12"}
  natural_mortality: {value: 0.08, basis: assumed, source: "Walters et al. (2005), section 4.1"}
  early_survival: {value: [0.25, 0.84], basis: assumed, source: "Blackburn et al. (2019), Table 1"}
  egg_survival: {value: 0.002, basis: assumed, source: "Blackburn et al. (2019), Table 1"}
  eggs_per_spawner: {value: 335355.0, basis: assumed, source: "Blackburn et al. (2019), Table 1, age 19"}
  female_interval: {value: 4, basis: assumed, source: "Paragamian et al. (2005), Table 2"}
  male_interval: {value: 2, basis: assumed, source: none of the five papers gives it}
  yearlings_per_km: {value: 15.0, basis: calibrated, source: to give the paper's threshold reach length of 70 km}
