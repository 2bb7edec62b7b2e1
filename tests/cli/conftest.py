import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest


def _wait_for(condition):
    deadline = time.monotonic() + 300  # only so that a fault cannot hang the tests
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


@pytest.fixture(scope="session")
def wait_for():
    return _wait_for


class Command(subprocess.Popen):
    """`sturgeon` in the background, with a temporary folder and a log of its own."""

    def __init__(self, folder, *arguments, **settings):
        self.temporary, self._log = folder / "temporary", folder / "log"
        self.temporary.mkdir()
        self._family = set()
        temporary = dict.fromkeys(("TMPDIR", "TEMP"), str(self.temporary))
        with self._log.open("wb") as log:
            super().__init__(
                [Path(sys.executable).with_name("sturgeon"), *map(str, arguments)],
                env=os.environ | temporary | settings,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    @property
    def said(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def family(self, word=""):
        """The living processes that it has been seen to start, whose command has this word."""
        if self.poll() is None:
            self._family |= set(psutil.Process(self.pid).children(recursive=True))
        found = []
        for process in self._family:
            with contextlib.suppress(psutil.Error):
                is_alive = process.is_running() and process.status() != psutil.STATUS_ZOMBIE
                found += [process] * (is_alive and word in " ".join(process.cmdline()))
        return found


@pytest.fixture
def start(tmp_path_factory):
    """Start a `Command`. Whatever is left of it is killed after the test."""
    commands = []
    # A background job ignores Ctrl-C, and its commands would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)

    def run(*arguments, **settings):
        commands.append(Command(tmp_path_factory.mktemp("command"), *arguments, **settings))
        return commands[-1]

    yield run
    signal.signal(signal.SIGINT, before)
    for command in commands:
        for process in [*command.family(), command]:
            with contextlib.suppress(psutil.Error):
                process.kill()
        command.wait()
