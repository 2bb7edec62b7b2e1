# What every study takes about a river's field data, so that all estimate from them alike.
# A number here stands in where the user gives none.
tag_events:
fish_table:
fin_rays:
catch_at_age:
reward_tags:
survey_series:
catch_history:
reference_length_cm:
recruitment_failed:
occasion_times:
occasions_per_year: 12
period_starts:
vulnerability_gain: 0.0
mesh_power:
length_class_cm: 5.0
least_selectivity: 0.1
age_correction: 1.0
age_correction_age: 25.0
adult_age:
abundance_estimate:
abundance_cv:
abundance_year:
natural_mortality:
adult_mortality:
observed_exploitation:
# Blackburn et al. (2019), Methods; L∞ is rebuilt from their text.
tag_retention: 0.9
tagging_survival: 0.99
slot_min_cm: 102.0
slot_max_cm: 152.0
growth_linf_cm: 308.5
growth_k: 0.0533
growth_t0: 0.0
# Paragamian et al. (2005), Results.
weight_a: 4.16e-6
weight_b: 3.12
