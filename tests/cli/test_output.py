import pytest

from sturgeon_core.cli import output
from sturgeon_core.errors import InputError


def write(folder, **files):
    with output.staging(folder) as scratch:
        for name, text in files.items():
            (scratch / name).write_text(text)


def test_a_second_run_removes_only_its_own_stale_files(tmp_path):
    (tmp_path / "notes").write_text("mine")
    write(tmp_path, kept="1", stale="1")
    write(tmp_path, kept="2")
    found = {path.name: path.read_text() for path in tmp_path.glob("[!.]*")}
    assert found == {"notes": "mine", "kept": "2"}


def test_a_users_file_is_never_replaced(tmp_path):
    (tmp_path / "report").write_text("mine")
    with pytest.raises(InputError, match="report is in the way"):
        write(tmp_path, report="ours", other="ours")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_list_of_files_cannot_reach_outside_the_folder(tmp_path):
    (tmp_path / "precious").write_text("mine")
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / ".sturgeon-files.json").write_text('["../precious"]')
    write(tmp_path / "out", report="ours")
    assert (tmp_path / "precious").exists()
