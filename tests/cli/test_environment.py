import json
import os
import shutil
import subprocess
import sys

import pytest

from sturgeon_core.inputs.river_file import read_river_file


@pytest.mark.end_to_end
def test_another_python3_kernel_is_passed_over(start, tmp_path):
    (foreign := tmp_path / "kernels" / "python3").mkdir(parents=True)
    spec = {"argv": [sys.executable, "-c", "exit(3)"], "display_name": "x", "language": "python"}
    (foreign / "kernel.json").write_text(json.dumps(spec))
    command = start(
        "run", "kootenai_projection", "-o", tmp_path / "out", JUPYTER_PATH=str(tmp_path)
    )
    assert command.wait(600) == 0, command.said
    assert (tmp_path / "out" / "report.html").exists()


@pytest.mark.end_to_end
def test_a_run_needs_no_folder_for_caches(root, start, tmp_path):
    # A file in a folder's place stops even the superuser, whom permissions do not.
    for name in ("sturgeon_core", "data", "notebooks", "book"):
        shutil.copytree(root / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("_config.yml", "_toc.yml", "pyproject.toml"):
        shutil.copy(root / name, tmp_path)
    for blocked in (tmp_path / "sturgeon_core/models/__pycache__", home := tmp_path / "home"):
        blocked.touch()
    homes = "HOME", "USERPROFILE", "LOCALAPPDATA", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"
    settings = dict.fromkeys(homes, str(home)) | {
        "PYTHONPATH": str(tmp_path),
        "NUMBA_CACHE_DIR": "",
    }
    probe = (
        "import numba; from sturgeon_core.models import leslie; "
        "numba.njit(cache=True)(leslie.project_block.py_func)"
    )
    cached = subprocess.run(
        [sys.executable, "-P", "-c", probe], env=os.environ | settings, capture_output=True
    )
    assert b"cannot cache" in cached.stderr
    options = "-p", "replicates", 50, "-o", tmp_path / "out"
    command = start("run", "sacramento_harvest", *options, **settings)
    assert command.wait(600) == 0, command.said
    assert "Matplotlib" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_a_name_that_the_console_cannot_print(start, tmp_path):
    folder = tmp_path / "Stó꞉lō"
    for arguments in (["new", folder], ["check", folder / "river.yaml"]):
        command = start(*arguments, PYTHONIOENCODING="cp1252")
        assert command.wait(300) == 0, command.said
    assert "Stó꞉lō" in read_river_file(folder / "river.yaml")["tag_events"]
