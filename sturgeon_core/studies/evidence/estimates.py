"""Growth, selectivity, mortality and abundance: the one place where every study gets them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import pandas as pd

from sturgeon_core.inputs.parameters import Parameters
from sturgeon_core.studies.evidence import (
    abundance,
    breeding,
    life_history,
    mortality,
    nets,
    sexes,
    tags,
)
from sturgeon_core.studies.evidence.abundance import Abundance
from sturgeon_core.studies.evidence.tags import Tags
from sturgeon_core.studies.findings import Finding


@dataclass(frozen=True)
class Evidence:
    """What a river's tables estimate. Each part may be empty, and its log says why."""

    catch: nets.Catch
    growth: life_history.Growth
    weight: life_history.Weight
    maturity: breeding.Maturity
    tags: Tags
    abundance: Abundance
    mortality: mortality.Mortality
    growth_by_sex: Finding

    @property
    def findings(self) -> list[Finding]:
        """The parts, in the order in which a run adopts them."""
        return list(vars(self).values())

    def counts(self, given: Collection[str]) -> tuple[Tags, Abundance]:
        """The tags and abundances; none if the tags only stand in for unpublished ones."""
        if self.tags.method and "tag_events" not in given:
            return Tags(), Abundance([], [], [], None)
        return self.tags, self.abundance


def from_tables(
    data: Callable[[str], pd.DataFrame | None], field: Parameters, given: Collection[str]
) -> Evidence:
    """Estimate from each table by the best method that it supports.

    `data` gives a table by name, and `field` the settings. Growth comes from a multi-mesh catch if
    there is one, else from fin rays, ages or tagged fish. Mortality comes from tags, else ages.
    """
    fish, events = data("fish_table"), data("tag_events")
    maturity = breeding.maturity_at_age(fish)
    catch = nets.catch(fish, data("fin_rays"), data("reward_tags"), field, given, maturity.age)
    growth = nets.growth(catch, field, given)
    if growth.fit is None and events is not None:
        growth = life_history.growth_from_tags(events, given, growth.log)
    weight, tagged = life_history.weight(fish), tags.count(events, field)
    harvest = abundance.fish_caught(data("catch_history"), fish, events, weight, field, given)
    harvest = abundance.of_sizes_counted(harvest, tagged, field, given)
    counted = abundance.compare(tagged, data("survey_series"), harvest, field)
    by_age = nets.mortality(catch, data("catch_at_age"), field)
    deaths = mortality.compare(
        tagged, by_age, nets.exploitation(catch, growth), counted, field, given
    )
    by_sex = sexes.compare_growth(fish, events, field)
    return Evidence(catch, growth, weight, maturity, tagged, counted, deaths, by_sex)
