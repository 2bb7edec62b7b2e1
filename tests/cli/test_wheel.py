import json
import os
import re
import subprocess
import sys
import zipfile

import pytest


@pytest.mark.end_to_end
def test_a_wheel_built_through_the_sdist_runs_in_an_empty_folder(root, tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, root]
    subprocess.run(build, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    bundled = tmp_path / "site" / "sturgeon_core" / "_bundled"
    for name in (
        "_config.yml",
        "_toc.yml",
        "book/index.md",
        "book/parameters.md",
        "book/references.bib",
        "book/_static/book.css",
    ):
        assert (bundled / name).is_file()
    # A mark in the unpacked copy shows that the run reads it, and not the checkout.
    defaults = bundled / "data" / "kootenai_projection" / "study.yaml"
    marked = re.sub(r"""(source: ["']?)""", r"\1unpacked copy ", defaults.read_text("utf-8"))
    defaults.write_text(marked, "utf-8")
    empty = tmp_path / "empty"
    empty.mkdir()
    command = [sys.executable, "-m", "sturgeon_core.cli", "run", "kootenai_projection", "-o", "out"]
    subprocess.run(
        command, cwd=empty, env=os.environ | {"PYTHONPATH": str(tmp_path / "site")}, check=True
    )
    assert "unpacked copy" in (empty / "out" / "report.html").read_text(encoding="utf-8")
    results = json.loads((empty / "out" / "results.json").read_text())["results"]
    assert round(results["equilibrium_adults"]) == 6310
