"""The young fish that enter a stock, and the older ones that it starts with."""

import autograd.numpy as anp
import numpy as np

from sturgeon_core.assessment import _year
from sturgeon_core.assessment._memo import remembered
from sturgeon_core.assessment._parts.stocking import RELEASE_GROWTH
from sturgeon_core.assessment._rates import Rates
from sturgeon_core.assessment._state import HATCHERY, WILD, Array, along, pooled, total_by

_LIFETIME = 80  # years over which a year class shows where fish of each length are
TRACE = 1e-9  # fish, so that a share is defined at lengths that no fish reaches


class YearClasses(Rates):
    """Recruits, releases and the first year's stock."""

    def yearlings(self, origin: int = WILD) -> Array:
        """The shares of fish of age 1, by sex and length."""

        def compute() -> Array:
            size = 1.0
            if origin == HATCHERY:
                size = self.model.stocking.relative_size(self.values, self.data)
            lengths = self.model.recruitment.lengths(self.values, self.data, size)
            return self.model.sexes.shares(self.values)[:, None] * lengths

        return self.values.remember(("yearlings", origin), compute)

    def year_class_by_sex(self, ages: int, origin: int = WILD, is_past: bool = False) -> Array:
        """The shares of a year class by age from 1, sex and length, if none of it died."""

        def compute() -> Array:
            growth = self.past_growth if is_past else self.growth
            return _year.follow(self.yearlings(origin), ages, 1.0, growth)

        return self.values.remember(("year class", ages, origin, is_past), compute)

    def year_class(self, ages: int, origin: int = WILD) -> Array:
        """The same by age and length alone."""
        return anp.sum(self.year_class_by_sex(ages, origin), axis=1)

    @remembered
    def entering_states(self) -> Array:
        """How the young fish of each origin are shared among the zones and states of availability."""
        zones = along(self.model.zones.entering(self.values, self.data), "origin", "zone")
        return zones * along(self.model.availability.entering(self.values), "availability")

    @remembered
    def _one_recruit(self) -> Array:
        """Its shares, for each origin that recruits."""
        states = self.entering_states[:, :, : self.data.recruited_origins]
        return along(self.yearlings(), "sex", "length") * states

    def _followed(self, cohort: Array, years: int, survival: Array) -> Array:
        factors = self.past_growth, self.transition, self.movement
        return _year.follow(cohort[0], years, survival[0], *factors)

    @remembered
    def _recruits_survival(self) -> Array:
        """That of the stock before the surveys, net of immigrants. It only centres a prior."""
        mortality = self.usual_mortality[:, :, : self.data.recruited_origins]
        if self.model.mortality_changes:
            mortality = mortality * self.model.deaths.ratio(self.values, self.data)[0]
        if self.model.immigration:
            arriving = self.model.immigration.by_year(self.values, self.data)[:1]
            # About the difference, but never so near to 0 that fish would last for ever.
            mortality = mortality * (0.2 + 0.8 * anp.exp(-1.6 * arriving / mortality))
        return anp.exp(-mortality)

    @remembered
    def steady_shares(self) -> Array:
        """How a steady, unfished stock's fish of a sex and length are divided among zones and states."""
        if self.transition is None and self.movement is None:
            return along(np.ones(1), "availability")
        by_age = self._followed(self._one_recruit, _LIFETIME, self._recruits_survival)
        fish = pooled(by_age, "year") + TRACE
        return fish / pooled(fish, "zone", "availability")

    @remembered
    def steady_stock(self) -> Array:
        """The fish that one recruit a year sustains without fishing, for each origin that recruits."""
        survival = total_by(self._recruits_survival, "origin", "length")
        fish = _year.equilibrium(self.yearlings()[:, None], survival, self.past_growth[:, None])
        return along(fish, "sex", "origin", "length")

    @remembered
    def steady_wild_stock(self) -> Array:
        """The wild ones, by sex and length alone."""
        return total_by(self.steady_stock, "sex", "origin", "length")[:, WILD] + TRACE

    @remembered
    def share_present(self) -> Array:
        """By sex and length alone: the share of a steady stock that is within reach."""
        if self.transition is None:
            return np.ones((1, 1))
        return total_by(self.steady_shares * self.is_present, "sex", "origin", "length")[:, WILD]

    @remembered
    def vulnerability(self) -> Array:
        """By length alone: selectivity times the share within reach, with a maximum of 1."""
        caught = self.selectivity
        if self.transition is not None:
            fish = self.steady_wild_stock
            caught = caught * anp.sum(fish * self.share_present, axis=0) / anp.sum(fish, axis=0)
        return caught / anp.max(caught)

    @property
    def mean_capture_probability(self) -> Array:
        """By year and length alone: that of a wild fish within reach, wherever it is."""
        present = self.steady_shares[:, :1, :1] * self.is_present * self.class_shares
        caught = total_by(present * self.capture_probability, "year", "length")
        return caught / total_by(present, "year", "length")

    @remembered
    def recruits(self) -> Array:
        """By year and origin alone: fish of age 1, other than recorded releases."""
        return self.model.recruitment.numbers(self.values)

    @remembered
    def past_recruits(self) -> Array:
        """By origin and length alone: the steady recruitment that gives the first year's fish."""
        return self.model.initial_stock.past_recruits(self.recruits[0], self.values, self.data)

    @remembered
    def release_lengths(self) -> Array:
        """The shares of a hatchery's release, by sex and length."""
        by_age = self.year_class_by_sex(self.data.release_age, HATCHERY)
        return along(by_age[-1], "sex", "length")

    @remembered
    def release_growth(self) -> Array:
        """From a tagged fish's length class at release (rows) to that at its year's survey.

        It is released before or after the survey, and may grow slowly at first. So the years of
        growth between are estimated, and may be negative.
        """
        classes = self.data.classes
        increment_cm = self.model.growth.increment_cm(classes.centres, self.values, self.data)
        sd_cm = np.full(classes.count, 0.3 * classes.width_cm)
        return classes.growth(self.values[RELEASE_GROWTH] * increment_cm, sd_cm)

    @remembered
    def release_cohort(self) -> Array:
        """A release in each year from its own, for one fish that survives its first year."""
        assert self.data.releases is not None
        years = max(self.data.years[0] - self.data.releases.index.min(), 1) + 1
        released = self.release_lengths * self.entering_states[:, :, HATCHERY:]
        # What looks like immigration may be lost tags, which cost an untagged release nothing.
        survival = along(anp.exp(-self.net_mortality[HATCHERY:]), "origin", "length")
        cohort = self._followed(released, years, survival)
        return cohort / anp.sum(cohort[1])

    @remembered
    def _is_release_year(self) -> np.ndarray:
        """By release and year."""
        assert self.data.releases is not None
        return self.data.releases.index.to_numpy()[:, None] == self.data.years

    @remembered
    def surviving_release(self) -> Array:
        """By year: the share of a release that lives to meet the usual mortality of its size."""
        survival = self.model.stocking.survival(self.values) @ self._is_release_year
        return along(survival, "year") * anp.sum(self.release_cohort[0])

    @remembered
    def entering(self) -> Array:
        """The recruits of each year, and the releases without tags."""
        fish = along(self.recruits, "year", "origin") * self._one_recruit
        if self.data.releases is not None:
            survivors = self.model.stocking.untagged_survivors(self.values, self.data)
            releases = along(survivors @ self._is_release_year, "year") * self.release_cohort[:1]
            fish = anp.concatenate([fish, releases], axis=2)
        return fish * self.class_shares

    @remembered
    def _older_per_recruit(self) -> Array:
        """A steady stock without its yearlings."""
        older = self.steady_stock - along(self.yearlings(), "sex", "length")
        zones = along(self.model.zones.initial(self.values, self.data), "zone")
        return older * self.steady_shares * zones

    @remembered
    def initial(self) -> Array:
        """The fish of the first year, other than those that enter then."""
        fish = self._older_per_recruit * along(self.past_recruits, "origin", "length")
        if self.data.releases is not None:
            years_ago = self.data.years[0] - self.data.releases.index.to_numpy()
            is_that_old = years_ago[:, None] == np.arange(1, len(self.release_cohort))
            survivors = self.model.stocking.untagged_survivors(self.values, self.data)
            stocked = along(survivors @ is_that_old, "year") * self.release_cohort[1:]
            fish = anp.concatenate([fish, pooled(stocked, "year")], axis=2)
        return fish * self.class_shares
