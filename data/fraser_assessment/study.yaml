title: Stock assessment
citation: Walters et al. (2005)
river: Lower Fraser River
unlocked_by: [catch_history, tag_events]
decided_by: [catch_history, abundance_estimate, natural_mortality, compensation_ratio, growth_linf_cm, growth_k]
parameters:
  seed: {value: 1}
  catch_history: {value: catch_history.csv, basis: rebuilt, source: "sections 4.2 to 4.3.5; the early peak and the catch of 1964-1980 are calibrated", elsewhere: null}
  catch_from_unfished: {}
  abundance_estimate:
    value: 34100.0
    basis: calibrated
    source: "40,000 fish of 60 cm and over (section 4.3.5), the low end of the paper's range, which gives its depletion to 10%"
    unless: [river, catch_history]
    otherwise: {value: 50000.0, basis: printed, source: the paper's Figure 20}
  natural_mortality: {value: 0.08, basis: printed, source: section 4.1}
  compensation_ratio: {value: 5.0, basis: printed, source: section 4.1}
  adult_age: {value: 20, basis: printed, source: the paper's Figure 12}
  max_age: {value: 100, basis: printed, source: section 4.1}
  growth_linf_cm: {value: 412.8, basis: printed, source: section 2.0}
  growth_k: {value: 0.0231, basis: printed, source: section 2.0}
  growth_t0: {value: 0.0, basis: printed, source: section 2.0}
  weight_a:
    value: 3.74e-6
    basis: calibrated
    source: "0.9 of the Kootenai River value, to give the unfished mean weight of 35 kg (section 4.2)"
    unless: [river, catch_history]
    otherwise: {value: 4.16e-6, basis: assumed, source: "Kootenai fish, Paragamian et al. (2005)"}
  weight_b: {value: 3.12, basis: assumed, source: "Kootenai fish, Paragamian et al. (2005)"}
  line_half_age: {value: 8.02, basis: rebuilt, source: "gives 127,000 vulnerable fish for 17,600 recruits (section 4.3.1)"}
  line_spread: {value: 1.1, basis: assumed, source: "vulnerability rises from 1% to 99% in ten years, as in the paper's Figure 12"}
  gillnet_peak_cm: {value: 78.0, basis: rebuilt, source: the length of a 3.3 kg fish (section 4.2)}
  gillnet_sd_cm: {value: 12.5, basis: assumed, source: a quarter of the 40-90 cm range (section 4.1)}
  gillnet_share: {value: 0.9, basis: printed, source: section 4.1}
  gillnet_shift_start: {value: 1900, basis: printed, source: section 4.1, elsewhere: null}
  gillnet_shift_end: {value: 1920, basis: printed, source: section 4.1, elsewhere: null}
  fecundity_power: {value: 1.0, basis: printed, source: section 5.0}
  abundance_cv: {value: 0.2, basis: printed, source: the paper's Figure 20}
  abundance_year: {}
  recruitment_failed: {}
  replicates: {value: 10000, source: as in the paper}
  recruitment_sd: {value: 0.45, basis: assumed, source: the middle of the range 0.3-0.6 in section 4.4}
  recruitment_autocorrelation: {value: 0.0, basis: printed, source: section 4.4}
  binomial_below: {value: 0.0, source: "off, as in the paper's Figure 19"}
  bycatch_gillnet_kg:
    value: 7500.0
    basis: rebuilt
    source: "the 10,000 kg of the paper's Figure 19, less angling"
    elsewhere: 0.0
    unless: [catch_history]
    otherwise: {value: 5610.0, basis: printed, source: "1,700 fish of 3.3 kg (section 4.3.5)", elsewhere: 0.0}
  bycatch_angling_kg: {value: 2500.0, basis: printed, source: 100 fish of 25 kg (section 4.3.5), elsewhere: 0.0}
  target_adults: {value: 10000.0, basis: printed, source: the paper's appendix, elsewhere: null}
  target_depletion: {value: 0.25, source: as in the paper's appendix}
  target_year: {value: 2085, source: two generations of 40 years, elsewhere: null}
  target_probability: {value: 0.8}
  tag_events: {}
  fish_table: {}
  occasions_per_year: {value: 12, source: as in the paper}
  occasion_times: {}
  vulnerability_gain: {value: 0.063, basis: printed, source: section 2.0, elsewhere: 0.0}
  fully_vulnerable_cm: {value: 150.0, basis: printed, source: section 2.0}
  length_class_cm: {value: 5.0}
