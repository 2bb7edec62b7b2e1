river: Stored River
data_label: Simulated
tag_events: tags.csv
fish_table: fish.csv
release_history: releases.csv
options: options.csv
reference_length_cm: 25
length_class_cm: 3
slot_min_cm: 25
slot_max_cm: 37.5
observed_exploitation: 0
maturity_length_cm: 35
maturity_sd_cm: 5
target_abundance: 3000
forecast_years: 10
adult_mortality: 0.1
replicates: 200
