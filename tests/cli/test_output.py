import contextlib
import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from sturgeon_core.cli import output
from sturgeon_core.errors import InputError


def write(folder, **files):
    with output.staging(folder) as scratch:
        for name, text in files.items():
            (scratch / name).write_text(text)


def content(folder):
    return {path.name: path.is_file() and path.read_text() for path in folder.iterdir()}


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


@pytest.mark.parametrize("held", ["a", "c", "stale", ".sturgeon-files.json"])
def test_a_file_that_another_program_holds_leaves_the_folder_wholly_old(
    tmp_path, monkeypatch, held
):
    write(tmp_path, a="1", c="1", stale="1")
    before = content(tmp_path)

    def refusing(action):
        def act(*paths, **options):
            if tmp_path / held in paths:
                raise PermissionError(13, "Permission denied")
            return action(*paths, **options)

        return act

    for name in ("replace", "unlink"):
        monkeypatch.setattr(Path, name, refusing(getattr(Path, name)))
    with pytest.raises(OSError, match=f"{held} cannot be replaced.*Excel"):
        write(tmp_path, a="2", b="2", c="2")
    assert content(tmp_path) == before


def test_a_swap_that_dies_half_way_is_undone(tmp_path, wait_for):
    write(tmp_path, a="1", c="1")
    before = content(tmp_path)
    program = """
import os, pathlib, sys
from sturgeon_core.cli import output
folder, replace = pathlib.Path(sys.argv[1]), pathlib.Path.replace
pathlib.Path.replace = lambda old, new: os._exit(9) if new == folder / "c" else replace(old, new)
with output.staging(folder) as scratch:
    for name in "abc":
        (scratch / name).write_text("2")
"""
    assert subprocess.run([sys.executable, "-c", program, tmp_path]).returncode == 9
    wait_for(lambda: not (tmp_path / ".sturgeon-lock").exists())
    with output.claim(tmp_path):
        pass
    assert content(tmp_path) == before


@pytest.mark.parametrize("command", ["run", "sweep"])
def test_a_second_command_into_one_folder_is_refused(tool, tmp_path, command):
    with output.staging(tmp_path) as scratch:
        (scratch / "first").write_text("1")
        done = tool("sturgeon", command, "kootenai_projection", "-o", tmp_path)
    assert done.returncode == 2
    assert f"Another `sturgeon` command is writing to {tmp_path}" in done.stderr
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["first"]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_output_takes_the_permissions_of_its_destination(tmp_path):
    def mode(path):
        return stat.S_IMODE(path.stat().st_mode)

    (private := tmp_path / "private" / "tables").mkdir(0o700, parents=True)
    (private / "a.csv").touch(0o600)
    (folder := tmp_path / "out").mkdir()
    folder.chmod(0o2775)  # what is made in it belongs to its group
    (folder / "plain").mkdir()
    (folder / "plain.csv").touch()
    with output.staging(folder) as scratch:
        assert mode(scratch) == mode(folder / "plain")
        output.copy_files(private.parent, scratch)
    assert mode(folder / "tables") == mode(folder / "plain")
    assert mode(folder / "tables" / "a.csv") == mode(folder / "plain.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="it tells files apart by their inodes")
def test_all_that_recovery_needs_is_on_disk_before_a_file_is_replaced(tmp_path, monkeypatch):
    write(tmp_path, a="1")
    synced, needed = set(), []
    monkeypatch.setattr(os, "fsync", lambda handle: synced.add(os.fstat(handle).st_ino))
    replace = Path.replace

    def watching(old, new):
        if new == tmp_path / "a":
            undo = tmp_path / ".sturgeon-undo"
            needed.extend(
                [old, tmp_path, undo, undo / "added.json", undo / "files", undo / "files/a"]
            )
            assert {path.stat().st_ino for path in needed} <= synced
        return replace(old, new)

    monkeypatch.setattr(Path, "replace", watching)
    write(tmp_path, a="2")
    assert needed


def test_a_read_only_file_leaves_no_undo_folder(tmp_path, monkeypatch):
    write(tmp_path, a="1")
    (tmp_path / "a").chmod(stat.S_IRUSR)
    unlink = os.unlink

    def as_on_windows(path, **options):
        if not os.stat(path, **options).st_mode & stat.S_IWUSR:  # noqa: PTH116 (it takes dir_fd)
            raise PermissionError(errno.EACCES, "Access is denied")
        unlink(path, **options)

    monkeypatch.setattr(os, "unlink", as_on_windows)
    with contextlib.suppress(OSError):  # Windows itself refuses to replace it
        write(tmp_path, a="2")
    assert not (tmp_path / ".sturgeon-undo").exists()


def test_a_drive_without_locks_is_not_taken_for_a_held_one(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr("msvcrt.locking" if sys.platform == "win32" else "fcntl.flock", unsupported)
    write(tmp_path, a="1")
    assert (tmp_path / "a").read_text() == "1"
