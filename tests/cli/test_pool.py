import operator
import os

from sturgeon_core.cli import _pool
from sturgeon_core.cli.execute import RunError


def test_a_task_that_always_kills_its_process_fails_alone():
    tasks = {"a": (abs, -1), "fatal": (os._exit, 9), "bad": (int, "x"), "b": (abs, -2)}
    found = dict(_pool.outcomes(operator.call, tasks, 1))
    assert (found["a"], found["b"]) == (1, 2)
    assert isinstance(found["fatal"], RunError)
    assert isinstance(found["bad"], ValueError)


def test_one_process_serves_every_task():
    found = dict(_pool.outcomes(os.getpid, dict.fromkeys("abc", ()), 1))
    assert len(found) == 3
    assert len(set(found.values()) - {os.getpid()}) == 1
