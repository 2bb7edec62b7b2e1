title: Minimum viable population
citation: Jager et al. (2010)
river: Columbia and Fraser basins
unlocked_by: [population_table]
parameters:
  seed: {value: 1}
  population_table: {value: population_table.csv, basis: printed, source: Table 1}
  quantile: {value: 0.9, basis: printed, source: Methods}
  healthy_percent_small: {value: 60.0, basis: printed, source: Methods}
  zero_percent: {value: 0.1, basis: assumed, source: the paper does not say}
