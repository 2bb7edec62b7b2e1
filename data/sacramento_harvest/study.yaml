title: Harvest and population growth
citation: Blackburn et al. (2019)
river: Sacramento-San Joaquin
unlocked_by: [fish_table, fin_rays, catch_at_age, reward_tags, start_abundance, reproduction, exploitation, slot_min_cm]
decided_by: [exploitation, slot_min_cm, slot_max_cm, observed_survival, observed_exploitation, natural_mortality, egg_survival]
paper_says: {exploitation_at_replacement: under 3% in the paper}
parameters:
  seed: {value: 1}
  replicates: {value: 5000, source: as in the paper}
  environment: {value: fixed, source: "as in the R package `spopmodel`"}
  projection_years: {value: 20, source: as in the paper}
  forecast_years: {}
  exploitation: {value: 0.136, basis: printed, source: Results}
  slot_min_cm: {value: 102.0, basis: printed, source: Methods}
  slot_max_cm: {value: 152.0, basis: printed, source: Methods}
  spawning_fraction: {value: 0.15, basis: printed, source: Methods}
  spawning_cv: {value: 0.2, basis: assumed, source: "as in the R package `spopmodel`"}
  recruitment_interval: {value: 8.0, basis: printed, source: Methods}
  observed_survival: {value: 0.813, basis: printed, source: Results}
  observed_exploitation: {value: 0.136, basis: printed, source: Results}
  natural_mortality: {}
  survival_se: {value: 0.03, basis: printed, source: Table 1}
  egg_survival: {value: 0.002, basis: printed, source: "Table 1, from lake sturgeon"}
  egg_survival_se: {value: 0.003, basis: printed, source: Table 1}
  early_survival: {value: [0.25, 0.84], basis: printed, source: Table 1}
  early_survival_se: {value: [0.008, 0.168], basis: printed, source: Table 1}
  female_fraction: {value: 0.5, basis: printed, source: Table 1}
  growth_linf_cm: {value: 308.5, basis: rebuilt, source: three statements about growth in the paper's text}
  growth_k: {value: 0.0533, basis: rebuilt, source: three statements about growth in the paper's text}
  growth_t0: {value: 2.67, basis: rebuilt, source: three statements about growth in the paper's text}
  reproduction: {value: reproduction.csv, basis: printed, source: "Table 1; fecundity at age 20 and older assumed equal to that at 19"}
  start_abundance: {value: start_abundance.csv, basis: rebuilt, source: "rounded totals from `spopmodel`, spread evenly within four bands of age"}
  abundance_estimate: {value: 48000.0, basis: printed, source: Methods, elsewhere: null}
  slot_shift_cm: {value: 25.0, source: as in the paper}
  compared_spawning: {value: [0.1, 0.15, 0.25], source: as in the paper}
  fish_table: {}
  fin_rays: {}
  catch_at_age: {}
  reward_tags: {}
  length_class_cm: {value: 5.0, source: as in the paper}
  mesh_power: {}
  least_selectivity: {value: 0.1}
  bootstrap_samples: {value: 200}
  tag_retention: {value: 0.9, basis: printed, source: Methods}
  tagging_survival: {value: 0.99, basis: printed, source: Methods}
  oldest_age_seen: {value: 29.0, basis: printed, source: Methods}
  water_temperature_c: {value: 16.0, basis: assumed, source: the paper does not print it}
