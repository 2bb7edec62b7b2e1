"""Every parameter. A name means the same, in the same unit, in every study."""

from sturgeon_core.inputs._model_parts import part_names
from sturgeon_core.inputs.kinds import (
    Parameter,
    choice,
    files,
    flag,
    mapping,
    number,
    several,
    text,
    whole,
    words,
    year,
)

_RATE = "instantaneous, a year"
_YEARLY = "fraction a year"
_AGES = "[1, 200]"
_LENGTHS = "(0, 1000]"

TABLES = {
    "length_frequencies": "lengths of fish sampled in sloughs and in the river",
    "catch_rates": "catch per unit effort by year, and optionally by month",
    "catch_history": "fish killed each year; for stock reduction, since the stock was unfished",
    "tag_events": "captures of tagged fish",
    "survey_effort": "the effort of the tagging survey by year, and optionally by gear and zone",
    "population_table": "abundance and share of small fish in many populations",
    "survey_series": "abundance estimates with 95% limits",
    "fish_table": "measured fish, one a row",
    "fin_rays": "radii of fin rays and their annuli",
    "catch_at_age": "fish caught at each age",
    "reward_tags": "reward tags released, and whether each came back within a year",
    "start_abundance": "females at each age in the first year; age 0 is eggs",
    "wild_ages": "relative numbers of wild fish at each age in the first year",
    "juvenile_catches": "wild and hatchery juveniles caught in each survey",
    "release_history": "hatchery fish released in past years",
    "reproduction": "maturity and eggs per female at each age; the last age is a plus group",
    "options": "ways to manage the river, one a row",
}

# Each table has these, as in `fish_table_sheet`.
TABLE_SETTINGS = {
    "sheet": files("sheets or R objects to read"),
    "columns": mapping("your headers and units"),
    "keep": mapping("rows to keep", "Species=WST; Year=2010..2020"),
    "drop": mapping("rows to drop", "Gear=trawl, seine"),
    "recode": mapping("cells to translate", "Fleet=1 as line, 2 as gillnet"),
    "ignore": words("columns to pass over"),
}

# How to read and label the tables. Any study takes these.
READING: dict[str, Parameter] = {
    "data_label": text("words stamped on every figure, such as Simulated", longest=60),
    "decimal_mark": choice("decimal mark, where a table leaves it unclear", ".", ","),
    "date_order": choice(
        "order in dates such as 01/02/2003", "day_first", "month_first", "year_first"
    ),
    "date_epoch": choice(
        "program whose day numbers, such as 41791, stand for dates",
        "excel_1900",
        "excel_1904",
        "r",
        **{"1900": "excel_1900", "excel": "excel_1900", "1904": "excel_1904", "1970": "r"},
    ),
    "similar_tags": choice(
        "whether a tag code that is the end of a longer one is the same tag", "same", "separate"
    ),
    "mark_groups": whole("frequency columns in a MARK file", "", "[1, 100]"),
    "history_type": choice("what capture histories record", "live", "live_dead"),
    "time_zone": text("zone of times in an R file that has none, such as America/Vancouver"),
    "doubtful_rows": choice("what to do with rows that cannot be true", "keep", "leave_out"),
    "total_length": choice(
        "use total length as it is, or convert it by a line", "throughout", "fitted"
    ),
    "fork_from_total": several(
        number("fork length from total: a slope, and any intercept in cm", "", "[-50, 50]")
    ),
    **{f"{name}_{key}": setting for name in TABLES for key, setting in TABLE_SETTINGS.items()},
}

VOCABULARY: dict[str, Parameter] = {
    "river": text("name of the river"),
    "seed": whole("seed of the random draws", "", "[0, 4294967295]"),
    "replicates": whole("random replicates", "", "[2, 200000]"),
    # Life history
    "growth_linf_cm": number("asymptotic fork length", "cm", "[10, 1000]"),
    "growth_k": number("von Bertalanffy growth coefficient", "a year", "(0, 2]"),
    "growth_t0": number("age at zero length", "years", "[-50, 20]"),
    "weight_a": number("length-weight coefficient", "kg at 1 cm", "(0, 0.001]"),
    "weight_b": number("length-weight exponent", "", "[2, 4]"),
    "max_age": whole("oldest age", "years", "[5, 200]"),
    "adult_age": whole("first adult age", "years", _AGES),
    "natural_mortality": number("natural mortality", _RATE, "(0, 2]"),
    "female_fraction": number("share of fish that are female", "fraction", "(0, 1)"),
    # Status and time
    "abundance_estimate": number(
        "fish vulnerable to the survey in its last year", "fish", "[1, 1e9]"
    ),
    "abundance_cv": number(
        "coefficient of variation of the abundance estimate", "fraction", "(0, 2]"
    ),
    "abundance_year": year("year of the abundance estimate"),
    "first_year": year("first year of the projection"),
    "projection_years": whole("years to project", "years", "[2, 1000]"),
    "forecast_years": whole("years over which numbers of fish are followed", "years", "[1, 200]"),
    # Tags and ages
    "reference_length_cm": number(
        "shortest fork length of the fish counted from tags", "cm", _LENGTHS
    ),
    "recruitment_failed": flag("whether you rule out new wild fish"),
    "dome_selectivity": flag("whether the survey may miss large fish; by default the data decide"),
    "availability": choice(
        "whether fish are within the survey's reach every year; by default the data decide",
        "always",
        "sometimes",
        "refuge",
        "spawning_run",
        **dict.fromkeys(["off", "no", "false"], "always"),
        **dict.fromkeys(["on", "yes", "true"], "sometimes"),
    ),
    "parts_on": part_names("parts that the assessment must have; by default the data decide"),
    "parts_off": part_names("parts that the assessment must not have"),
    "tag_loss": number("rate at which fish lose all their tags", _RATE, "[0, 0.5]"),
    "occasions_per_year": whole(
        "most occasions into which a year's dates are pooled", "", "[1, 12]"
    ),
    "occasion_times": several(
        number("time of each occasion in capture histories", "year", "[0, 3000]")
    ),
    "period_starts": several(year("years when survival or condition may have changed")),
    "age_period_starts": several(year("years that start a new catch curve")),
    "age_correction": number("true age over fin-ray age in old fish", "", "[1, 3]"),
    "age_correction_age": number("fin-ray age from which that applies in full", "years", _AGES),
    # Two habitats
    "birth_rate": number("age-1 recruits per adult", "a year", "(0, 1e6]"),
    "slough_mortality": number("mortality in the slough", _RATE, "[0, 10]"),
    "slough_max_age": whole("age by which all fish have left the slough", "years", _AGES),
    "migration_rate": number("migration from slough to river, at age 0", _RATE, "(0, 10]"),
    "migration_slope": number("rise in migration with each year of age", _RATE, "[0, 1]"),
    "river_mortality_base": number("mortality in the river, extended to age 0", _RATE, "[0, 2]"),
    "river_mortality_slope": number(
        "rise in river mortality with each year of age", _RATE, "[0, 0.1]"
    ),
    "target_growth_rate": number("target population growth rate", "a year", "[0.5, 2]"),
    "length_cv": number("coefficient of variation of length at age", "fraction", "[0, 0.5]"),
    "slough_half_cm": number("length at 50% vulnerability to the slough gear", "cm", _LENGTHS),
    "slough_steepness": number("steepness of the slough gear's vulnerability", "", "(0, 100]"),
    "river_half_cm": number("length at 50% vulnerability to the river gear", "cm", _LENGTHS),
    "river_steepness": number("steepness of the river gear's vulnerability", "", "(0, 100]"),
    "tag_mortality": number("river mortality measured in another way, as by tags", _RATE, "(0, 2]"),
    "tag_mortality_age": number("mean age of the fish in which it was measured", "years", _AGES),
    # Stock reduction
    "catch_from_unfished": flag("whether the catches go back to the unfished stock"),
    "compensation_ratio": number(
        "juvenile survival at low abundance, relative to unfished", "", "(1, 10000]"
    ),
    "line_half_age": number(
        "age at 50% vulnerability to angling and the survey", "years", "(0, 200]"
    ),
    "line_spread": number("logistic scale of angling vulnerability", "years", "(0, 50]"),
    "gillnet_peak_cm": number("length most vulnerable to gill nets", "cm", _LENGTHS),
    "gillnet_sd_cm": number("spread of gill-net vulnerability", "cm", "[1, 1000]"),
    "gillnet_shift_start": year("last year when the mixed fishery had hook-and-line selectivity"),
    "gillnet_shift_end": year("year when the mixed fishery's shift to gill nets ended"),
    "gillnet_share": number("gill nets' final share of the mixed fishery", "fraction", "[0, 1]"),
    "fecundity_power": number("power of weight to which fecundity is proportional", "", "[0, 3]"),
    "fully_vulnerable_cm": number(
        "length from which the survey catches all sizes alike", "cm", _LENGTHS
    ),
    "vulnerability_gain": number("rise in a tagged fish's catchability", _YEARLY, "[0, 1]"),
    "recruitment_sd": number("standard deviation of log recruitment", "", "[0, 3]"),
    "recruitment_autocorrelation": number("correlation of successive year classes", "", "(-1, 1)"),
    "binomial_below": number("cohort size below which fish survive one by one", "fish", "[0, 1e6]"),
    "bycatch_gillnet_kg": number("future kill by gill nets", "kg a year", "[0, 1e9]"),
    "bycatch_angling_kg": number("future kill by angling", "kg a year", "[0, 1e9]"),
    "target_depletion": number(
        "target spawning output, as a share of unfished", "fraction", "(0, 1)"
    ),
    "target_year": year("year by which the target should be met"),
    "target_probability": number(
        "required probability of meeting the target", "fraction", "(0, 1)"
    ),
    # Minimum viable population
    "quantile": number("quantile of the regression", "fraction", "(0, 1)"),
    "healthy_percent_small": number(
        "share of small fish that marks healthy recruitment", "percent", "(0, 100)"
    ),
    "zero_percent": number(
        "stand-in for a share of 0, whose logit is infinite", "percent", "(0, 5]"
    ),
    "added_percent": number(
        "points added to every share, in place of that stand-in", "percent", "(0, 5]"
    ),
    "merged_share": choice("mean share of small fish in merged populations", "weighted", "plain"),
    "sparsity_method": choice("way to estimate the line's error", "iid", "nid", "kernel", "capped"),
    "percent_small": number("share of your fish that are small", "percent", "[0, 100]"),
    "reach_km": number("length of your reach", "km", "(0, 10000]"),
    "yearlings_per_km": number("carrying capacity for age-1 recruits", "fish a km", "(0, 1e6]"),
    "spawning_year_fraction": number(
        "share of years wet enough for spawning", "fraction", "(0, 1]"
    ),
    "eggs_per_spawner": number("fecundity of one spawning female", "eggs", "(0, 1e8]"),
    "female_interval": whole("time between a female's spawnings", "years", "[1, 20]"),
    "male_interval": whole("time between a male's spawnings", "years", "[1, 20]"),
    "mate_clumping": number("variance of local spawners over their mean", "", "(0, 10000]"),
    "half_males": number("males that fertilise half a female's eggs", "fish", "(0, 100]"),
    "most_fertilised": number(
        "share of eggs fertilised by four or more males", "fraction", "(0, 1]"
    ),
    # Harvest
    "exploitation": number("exploitation rate of fish in the slot", _YEARLY, "[0, 1)"),
    "observed_exploitation": number(
        "exploitation rate while the data were collected", _YEARLY, "[0, 1)"
    ),
    "observed_survival": number("survival measured in the fished stock", _YEARLY, "(0, 1)"),
    "survival_se": number("standard error of survival after the early ages", _YEARLY, "[0, 0.5)"),
    "egg_survival": number(
        "survival from egg to age 1 when recruitment succeeds", "fraction", "(0, 1)"
    ),
    "egg_survival_se": number("standard error of egg survival", "fraction", "[0, 0.5)"),
    "early_survival": several(number("survival at age 1, 2 and so on", _YEARLY, "(0, 1)")),
    "early_survival_se": several(number("standard errors of early survival", _YEARLY, "[0, 0.5)")),
    "spawning_fraction": number("share of mature females that spawn", _YEARLY, "(0, 1]"),
    "spawning_cv": number(
        "coefficient of variation of the spawning fraction", "fraction", "[0, 1]"
    ),
    "recruitment_interval": number(
        "mean time between successful year classes", "years", "[1, 100]"
    ),
    "environment": choice("rates drawn once for each replicate, or each year", "fixed", "annual"),
    "slot_min_cm": number("shortest legal fork length", "cm", "[0, 1000]"),
    "slot_max_cm": number("longest legal fork length", "cm", _LENGTHS),
    "slot_shift_cm": number("distance to the smaller and larger slots compared", "cm", "(0, 500]"),
    "compared_spawning": several(number("spawning fractions compared", _YEARLY, "(0, 1]")),
    "length_class_cm": number("width of a length class", "cm", "[0.5, 100]"),
    "mesh_power": several(number("fishing power of each mesh, by rising size", "", "(0, 1000]")),
    "least_selectivity": number(
        "selectivity below which a length class is left out", "fraction", "[0.001, 1)"
    ),
    "tag_retention": number("share of reward tags kept for a year", "fraction", "(0, 1]"),
    "tagging_survival": number("share of fish that survive tagging", "fraction", "(0, 1]"),
    "oldest_age_seen": number("age of the oldest fish seen", "years", _AGES),
    "water_temperature_c": number("mean water temperature", "°C", "(0, 40]"),
    "bootstrap_samples": whole("resamples of the data", "", "[20, 20000]"),
    # Hatchery
    "adult_mortality": number("natural mortality of subadults and adults", _YEARLY, "(0, 1)"),
    "adult_mortality_se": number("standard error of adult mortality", _YEARLY, "[0, 0.5)"),
    "juvenile_mortality": number("natural mortality of juveniles", _YEARLY, "[0, 1)"),
    "release_mortality": number("all mortality in the year after release", _YEARLY, "[0, 1)"),
    "subadult_age": whole("first subadult age", "years", _AGES),
    "release_age": whole("age at release", "years", _AGES),
    "annual_release": number("hatchery fish released from now on", "fish a year", "[0, 1e8]"),
    "half_survival_release": number(
        "release at which crowding halves first-year survival", "fish a year", "[1, 1e9]"
    ),
    "wild_recruitment": number("wild age-1 recruits", "fish a year", "[0, 1e8]"),
    "maturity_length_cm": number("mean fork length of females at maturity", "cm", _LENGTHS),
    "maturity_sd_cm": number("standard deviation of length at maturity", "cm", "(0, 200]"),
    "spawning_odds": number("odds that a fully mature female spawns in a year", "", "(0, 100]"),
    "spawning_ceiling": number(
        "share of fully mature females that spawn, in place of those odds", _YEARLY, "(0, 1]"
    ),
    "past_exploitation": number("exploitation rate before the fishery closed", _YEARLY, "[0, 1)"),
    "past_slot_min_cm": number("shortest fork length harvested then", "cm", "[0, 1000]"),
    "past_slot_max_cm": number("longest fork length harvested then", "cm", _LENGTHS),
    "closure_year": year("first year without harvest"),
    "spawner_benchmark": number(
        "female spawners that mark a bottleneck", "fish a year", "(0, 1e6]"
    ),
    "target_adults": number("target number of adults", "fish", "[1, 1e9]"),
    "target_abundance": number(
        "target number of fish of the reference length and over", "fish", "[1, 1e9]"
    ),
    **{name: files(meaning) for name, meaning in TABLES.items()},
    **READING,
}
