import os
import signal

import pytest

pytestmark = [
    pytest.mark.end_to_end,
    pytest.mark.skipif(os.name == "nt", reason="Ctrl-C is sent as a POSIX signal"),
]

# Each would go on for long after the process that shows it to be at work has started.
JOBS = {
    "build": (["build"], "cli._kernel"),
    "run": (["run", "minimum_viable_population", "-p", "replicates", 20000], "cli._kernel"),
    "sweep": (
        ["sweep", "minimum_viable_population", "-f", "river.yaml", "-g", "seed", "1:8:1"],
        "spawn_main",
    ),
}


@pytest.fixture(params=JOBS)
def working(request, start, wait_for, tmp_path, monkeypatch):
    """A command at work on the folder `out`, and nothing else in the folder above."""
    arguments, worker = JOBS[request.param]
    monkeypatch.chdir(tmp_path)
    (tmp_path / "river.yaml").write_text("river: Test\nreach_km: 100\nreplicates: 20000\n")
    command = start(*arguments, "-o", tmp_path / "out")
    wait_for(lambda: [p for p in command.family(worker) if p.cpu_times().user > 3])
    return command


def test_ctrl_c_stops_the_work_quietly_and_leaves_nothing(working, wait_for, tmp_path):
    os.killpg(working.pid, signal.SIGINT)
    assert working.wait(300) == 1
    assert working.said.strip().endswith("Stopped. Earlier output is unchanged.")
    assert "Traceback" not in working.said
    assert not (tmp_path / "out").exists()
    assert not list(working.temporary.iterdir())
    wait_for(lambda: not working.family())


def test_a_killed_command_leaves_nothing(working, wait_for, tmp_path):
    working.kill()
    wait_for(lambda: not working.family())
    assert "Traceback" not in working.said
    assert not (tmp_path / "out").exists()
    assert not list(working.temporary.iterdir())
