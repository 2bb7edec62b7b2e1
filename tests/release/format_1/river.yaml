river: Stored River
data_label: Simulated
tag_events: tags.csv
occasions_per_year: 1
release_history: releases.csv
adult_mortality: 0.1
replicates: 50
