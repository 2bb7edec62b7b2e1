title: Two-habitat model
citation: Nelson et al. (2005)
river: Lower Fraser River
unlocked_by: [length_frequencies, catch_rates, birth_rate, slough_mortality, river_mortality_base]
decided_by: [birth_rate, slough_mortality, migration_rate, river_mortality_base, river_mortality_slope, adult_age]
parameters:
  seed: {value: 1}
  birth_rate: {value: 51.0, basis: printed, source: the legend of the paper's Figure 6}
  slough_mortality: {value: 0.83, basis: printed, source: the legend of the paper's Figure 6}
  migration_rate: {value: 0.0154, basis: printed, source: the legend of the paper's Figure 6}
  migration_slope: {value: 0.0, basis: printed, source: variant C of the paper's Table 1}
  river_mortality_base: {value: 0.054, basis: printed, source: the legend of the paper's Figure 6}
  river_mortality_slope: {value: 0.0051, basis: printed, source: the legend of the paper's Figure 6}
  adult_age: {value: 30, basis: printed, source: the paper's description of its model}
  slough_max_age: {value: 25, basis: printed, source: the paper's description of its model}
  max_age: {value: 100, basis: printed, source: the paper's description of its model}
  target_growth_rate: {value: 1.05, source: as in the paper}
  length_frequencies: {}
  catch_rates: {}
  fish_table: {}
  tag_mortality: {}
  tag_mortality_age: {}
  growth_linf_cm: {value: 370.0, basis: printed, source: the paper's equation 1}
  growth_k: {value: 0.025, basis: printed, source: the paper's equation 1}
  growth_t0: {value: 0.0, basis: printed, source: the paper's equation 1}
  length_cv: {value: 0.1, basis: assumed, source: the paper gives all fish of an age the same length}
  length_class_cm: {value: 5.0}
  slough_half_cm: {value: 48.51, basis: printed, source: the legend of the paper's Figure 6}
  slough_steepness: {value: 7.8, basis: printed, source: the legend of the paper's Figure 6}
  river_half_cm: {value: 65.26, basis: printed, source: the legend of the paper's Figure 6}
  river_steepness: {value: 8.9, basis: printed, source: the legend of the paper's Figure 6}
