import os
import signal

import distributed
import numpy as np
import pandas as pd
import pytest

from benchmarks.designs import tags
from sturgeon_core.cli.cases import plan
from sturgeon_core.errors import InputError
from sturgeon_core.inputs import tables

STUDY = "kootenai_projection"
# Enough replicates for a case to last until it is interrupted.
GRID = ["-p", "replicates", "100000", "-g", "adult_mortality", "0.05,0.07,9,0.09"]
# Python runs this as it starts. Cases are too quick for a Ctrl-C from outside to be sure of its moment.
CTRL_C_IN_THE_SECOND_SAVE = """
import os, pathlib, signal, sys

def interrupt(event, arguments):
    if event == "os.rename":
        path = pathlib.Path(arguments[1])
        if path.match("cases/*.json") and any(path.parent.glob("*.json")):
            os.killpg(0, signal.SIGINT)

sys.addaudithook(interrupt)
"""


def write_river(folder, released=500):
    (folder / "releases.csv").write_text(f"year,number\n2020,{released}\n")
    tags.failed_recruitment(np.random.default_rng(1))[0].to_csv(folder / "tags.csv", index=False)
    (folder / "river.yaml").write_text(
        "river: Test\nrelease_history: releases.csv\ntag_events: tags.csv\nabundance_year: 2024\n"
    )
    return folder / "river.yaml"


@pytest.fixture(scope="module")
def local(tool, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    done = tool("sturgeon", "sweep", STUDY, "-f", write_river(folder), *GRID, "-o", folder / "out")
    return done, folder, pd.read_csv(folder / "out" / "sweep.csv")


def test_one_failed_case_is_reported_and_the_rest_go_on(local):
    done, _, table = local
    assert done.returncode == 1
    assert "adult_mortality 9" in done.stderr
    assert table.status.tolist() == ["done", "done", "failed", "done"]
    assert "below 1" in table.error[2]
    survival = 1 - table.adult_mortality.drop(2)
    adults = 7200 * 0.9**8 * survival**19 * (1 - survival**71) / (1 - survival)
    assert table.equilibrium_adults.dropna().tolist() == pytest.approx(adults.tolist())


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C is sent as a POSIX signal")
@pytest.mark.end_to_end
def test_an_interrupted_sweep_resumes_to_the_same_table(local, start, tmp_path, tmp_path_factory):
    _, folder, table = local
    hooks = tmp_path_factory.mktemp("hooks")
    (hooks / "sitecustomize.py").write_text(CTRL_C_IN_THE_SECOND_SAVE)
    arguments = ["sweep", STUDY, "-f", folder / "river.yaml", *GRID, "-o", tmp_path, "--workers", 1]
    assert start(*arguments, PYTHONPATH=str(hooks)).wait(300) != 0
    saved = {path: path.stat().st_mtime_ns for path in (tmp_path / "cases").iterdir()}
    assert len(saved) == 1
    start(*arguments).wait(300)
    assert saved == {path: path.stat().st_mtime_ns for path in saved}
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "sweep.csv"), table, check_exact=True)


@pytest.mark.end_to_end
def test_a_cluster_that_loses_a_worker_gives_the_local_result(local, start, wait_for, tmp_path):
    table = local[2]
    (tmp_path / "user").mkdir()
    river = write_river(tmp_path / "user")
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        options = "-o", tmp_path / "out", "--scheduler", cluster.scheduler_address
        sweep = start("sweep", STUDY, "-f", river, *GRID, *options)

        def busy():
            return [
                worker
                for worker, tasks in client.call_stack().items()
                if any("run_case" in key for key in tasks)
            ]

        victim = wait_for(busy)[0]
        (tmp_path / "user" / "releases.csv").unlink()  # so workers can only use what was sent
        os.kill(
            client.run(os.getpid, workers=[victim])[victim],
            getattr(signal, "SIGKILL", signal.SIGTERM),
        )
        sweep.wait(300)
        assert victim not in client.scheduler_info()["workers"]
    found = pd.read_csv(tmp_path / "out" / "sweep.csv")
    pd.testing.assert_frame_equal(
        found.drop(columns="river_file"), table.drop(columns="river_file"), rtol=1e-4
    )


@pytest.mark.end_to_end
def test_a_killed_local_worker_costs_no_case(local, start, wait_for, tmp_path):
    _, folder, table = local
    options = "-o", tmp_path, "--workers", 1
    sweep = start("sweep", STUDY, "-f", folder / "river.yaml", *GRID, *options)
    wait_for(lambda: sweep.family("spawn_main"))[0].kill()
    sweep.wait(300)
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "sweep.csv"), table, check_exact=True)


@pytest.mark.end_to_end
def test_a_cluster_without_workers_is_said_to_be_so(start, wait_for, tmp_path):
    with distributed.LocalCluster(
        n_workers=0, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        sweep = start("sweep", STUDY, "-o", tmp_path, "--scheduler", cluster.scheduler_address)
        wait_for(lambda: "has no workers" in sweep.said)
        cluster.scale(1)
        assert sweep.wait(300) == 0


def test_another_study_does_not_replace_a_sweep(local, tool):
    folder = local[1] / "out"
    before = (folder / "sweep.csv").read_bytes()
    done = tool("sturgeon", "sweep", "sacramento_harvest", "-o", folder)
    assert done.returncode == 2
    assert f"holds a sweep of {STUDY}" in done.stderr
    assert (folder / "sweep.csv").read_bytes() == before


def test_the_page_plots_the_results_and_names_the_failure(local):
    page = (local[1] / "out" / "sweep.html").read_text(encoding="utf-8")
    assert page.count("<img") == 1
    assert "1 failed" in page
    assert "below 1" in page


def test_planning_reads_a_table_once(tmp_path, monkeypatch):
    read, kinds = tables.read_table, []
    monkeypatch.setattr(
        tables, "read_table", lambda kind, *rest: kinds.append(kind) or read(kind, *rest)
    )
    cases, _ = plan(STUDY, [write_river(tmp_path)], [], [("adult_mortality", "0.05:0.1:0.01")])
    assert len({case.key for case in cases}) == 6
    assert kinds.count("tag_events") == 1


def test_a_changed_table_or_value_is_a_new_case(tmp_path):
    def key(released, seed):
        return plan(STUDY, [write_river(tmp_path, released)], [("seed", seed)], [])[0][0].key

    assert key(500, "1") == key(500, "1.0")
    assert len({key(500, "1"), key(501, "1"), key(500, "2")}) == 3


def test_grids():
    cases, _ = plan(
        STUDY, [], [], [("adult_mortality", "0.1:0.3:0.1"), ("period_starts", "1989,1995;1990")]
    )
    assert [case.given["adult_mortality"] for case in cases[::2]] == [0.1, 0.2, 0.3]
    assert [case.given["period_starts"] for case in cases[:2]] == [[1989, 1995], [1990]]
    for grid, advice in {
        ("adult_mortalty", "0.1"): "Did you mean",
        ("seed", "5:1:1"): "first:last:step",
    }.items():
        with pytest.raises(InputError, match=advice):
            plan(STUDY, [], [], [grid])


def test_stacked_files_reach_a_worker(tool, tmp_path):
    for year, codes in {2020: range(1, 949), 2021: range(782, 1203)}.items():
        (tmp_path / f"tags_{year}.csv").write_text("tag\n" + "\n".join(map(str, codes)))
    options = ["-p", "tag_events", "tags_*.csv", "-g", "seed", "1", "--workers", "1", "-o", "out"]
    done = tool("sturgeon", "sweep", "river_assessment", *options, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    assert round(pd.read_csv(tmp_path / "out" / "sweep.csv").abundance.item()) == 2383
