from types import SimpleNamespace

import pytest

from sturgeon_core import _reuse, studies
from sturgeon_core.errors import InputError


def test_a_step_runs_again_only_when_what_it_read_has_changed():
    runs = []

    @_reuse.reused
    def step(p):
        runs.append(p)
        return [p.b if p.a else 0]

    with _reuse.keeping({}):
        step(SimpleNamespace(a=0, b=1)).append("a caller's own")
        assert step(SimpleNamespace(a=0, b=2)) == [0]
        assert len(runs) == 1
        assert [step(SimpleNamespace(a=1, b=b)) for b in (2, 3, 2)] == [[2], [3], [2]]
        assert len(runs) == 3
    step(SimpleNamespace(a=0, b=1))
    assert len(runs) == 4


def test_a_refusal_is_given_again():
    @_reuse.reused
    def step(value):
        raise InputError(f"{value} will not do")

    with _reuse.keeping({}):
        for _ in range(2):
            with pytest.raises(InputError, match="1 will not do"):
                step(1)


# For each study, two values that its fits do not read, and two that they do.
@pytest.mark.parametrize(
    ("study", "spared", "refitted"),
    [
        ("kootenai_projection", ("annual_release", 500, 777), ("vulnerability_gain", 0.0, 0.02)),
        ("sacramento_harvest", ("exploitation", 0.02, 0.033), ("vulnerability_gain", 0.0, 0.02)),
        ("fraser_assessment", ("compensation_ratio", 5, 7), ("vulnerability_gain", 0.0, 0.02)),
        ("fraser_two_habitat", ("target_growth_rate", 1, 1.02), ("growth_k", 0.035, 0.04)),
        pytest.param(
            "river_assessment",
            ("annual_release", 0, 777),
            ("tag_loss", 0.0, 0.02),
            marks=pytest.mark.end_to_end,
        ),
    ],
)
def test_cases_that_share_fits_equal_cases_run_afresh(example, study, spared, refitted):
    def outcome(one, other):
        found = studies.run(
            study, **example | {spared[0]: spared[one], refitted[0]: refitted[other]}
        )
        return found.results, found.answer, found.warnings

    store, fits = {}, []
    with _reuse.keeping(store):
        for case in [(1, 1), (1, 2), (2, 2)]:
            shared = outcome(*case)
            fits.append(sum(map(len, store.values())))
    assert fits[0] < fits[1] == fits[2]
    assert shared == outcome(2, 2)
