import numpy as np
import pandas as pd
import pytest

from sturgeon_core.estimate import recruitment


def test_corrected_frequencies_give_back_the_true_decay():
    read = np.arange(26, 45)
    counts = pd.Series(np.exp(-0.09 * 1.6 * read), read)
    corrected = recruitment.corrected_frequency(counts, 1.6, 25)
    assert np.polyfit(corrected.index, np.log(corrected), 1)[0] == pytest.approx(-0.09)
    assert corrected.sum() == pytest.approx(counts.sum() / 1.6)


def test_year_class_strength_undoes_mortality():
    ages = np.repeat([1, 2, 4], [80, 120, 10])  # classes of 160, 480, 0 and 160 at half survival
    strength = recruitment.year_class_strength(ages, np.full(210, 2000), 0.5)
    assert strength.to_dict() == pytest.approx({1996: 0.8, 1997: 0, 1998: 2.4, 1999: 0.8})


def test_wild_recruits_interval_covers_the_truth(rng):
    at_large, rates = np.array([2000, 5000, 9000]), np.array([0.05, 0.02, 0.04])
    found = pd.DataFrame(
        recruitment.wild_recruits(
            rng.binomial(300, rates), rng.binomial(at_large, rates), at_large, 6
        )
        for _ in range(150)
    )
    assert found.estimate.mean() == pytest.approx(50, rel=0.05)
    assert ((found.low < 50) & (found.high > 50)).mean() > 0.92
