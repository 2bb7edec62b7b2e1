title: Stock assessment
citation: Walters et al. (2005)
river: Lower Fraser River
unlocked_by: [catch_history, tag_events]
parameters:
  seed: {value: 1}
  catch_history: {value: catch_history.csv, basis: rebuilt, source: "sections 4.2 to 4.3.5; early peak calibrated", elsewhere: null}
  abundance_estimate: {value: 50000.0, basis: printed, source: Figure 20}
  natural_mortality: {value: 0.08, basis: printed, source: section 4.1}
  compensation_ratio: {value: 5.0, basis: printed, source: section 4.1}
  adult_age: {value: 20, basis: printed, source: Figure 12}
  max_age: {value: 100, basis: printed, source: section 4.1}
  growth_linf_cm: {value: 412.8, basis: printed, source: section 2.0}
  growth_k: {value: 0.0231, basis: printed, source: section 2.0}
  growth_t0: {value: 0.0, basis: printed, source: section 2.0}
  weight_a: {value: 4.16e-6, basis: assumed, source: "Kootenai fish, Paragamian et al. (2005)"}
  weight_b: {value: 3.12, basis: assumed, source: "Kootenai fish, Paragamian et al. (2005)"}
  line_half_age: {value: 8.02, basis: rebuilt, source: "gives 127,000 vulnerable fish for 17,600 recruits (4.3.1)"}
  line_spread: {value: 1.1, basis: assumed, source: "1% to 99% in ten years, as in Figure 12"}
  gillnet_peak_cm: {value: 78.0, basis: rebuilt, source: the length of a 3.3 kg fish (4.2)}
  gillnet_sd_cm: {value: 12.5, basis: assumed, source: a quarter of the 40-90 cm range (4.1)}
  gillnet_share: {value: 0.9, basis: printed, source: section 4.1}
  gillnet_shift_start: {value: 1900, basis: printed, source: section 4.1, elsewhere: null}
  gillnet_shift_end: {value: 1920, basis: printed, source: section 4.1, elsewhere: null}
