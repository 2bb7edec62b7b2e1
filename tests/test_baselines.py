"""The fast code against its plain NumPy versions, at a small size. Nothing here is timed."""

import pytest

from benchmarks.jobs import JOBS


@pytest.mark.parametrize("name", JOBS)
def test_the_fast_form_agrees_with_its_baseline(name):
    job = JOBS[name][0](0.06)
    job.check(job.fast(), job.baseline())
