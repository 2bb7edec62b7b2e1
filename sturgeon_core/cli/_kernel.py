"""A Jupyter kernel in this very Python, which loads the library while its caller does other work."""

import contextlib
import gc
import json
import logging
import os
import socket
import sys
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import KernelManager

from sturgeon_core.cli import _janitor, _progress

_running: ContextVar[KernelManager | None] = ContextVar("running", default=None)


class _OwnPython(KernelSpecManager):
    """Passes over every installed kernel, since any may belong to another environment."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(argv=[sys.executable, "-P", "-m", __name__, "{connection_file}"])


class _Manager(KernelManager):
    """Closes its clients, as papermill does not for a kernel that it is handed."""

    closing: contextlib.ExitStack

    def client(self, **options: Any) -> Any:
        self.closing.callback((client := super().client(**options)).stop_channels)
        return client


@contextlib.contextmanager
def started(notebook: Path) -> Iterator[KernelManager]:
    """A kernel for one run of the notebook. Within this block, a second call gives the same one."""
    if manager := _running.get():
        yield manager
        return
    with contextlib.ExitStack() as stack:
        folder = str(stack.enter_context(_janitor.temporary_folder()))
        manager = _Manager(
            kernel_spec_manager=_OwnPython(),
            connection_file=str(Path(folder, "kernel.json")),
            client_class="jupyter_client.asynchronous.AsyncKernelClient",
            log=logging.getLogger(__name__),
            **_sockets_in(folder),
        )
        # The matrices are small: more BLAS threads only compete with the simulators' own.
        settings = {"OPENBLAS_NUM_THREADS": "1", **os.environ}
        settings |= dict.fromkeys(("IPYTHONDIR", "TMPDIR", "TEMP"), folder)
        settings["PYTHONPATH"] = os.pathsep.join(sys.path)  # so it finds this copy of the library
        manager.start_kernel(env=settings, extra_arguments=[str(notebook)])
        stack.callback(manager.shutdown_kernel, now=True)
        manager.closing = stack
        stack.callback(_running.reset, _running.set(manager))
        yield manager


def _sockets_in(folder: str) -> dict[str, Any]:
    """Files in place of ports, where they can be had: two kernels may pick the same free port."""
    try:
        with socket.socket(socket.AF_UNIX) as trial:
            trial.bind(str(Path(folder, "k-trial")))
    except (AttributeError, OSError):  # Windows, or too long a path
        return {}
    return {"transport": "ipc", "ip": str(Path(folder, "k"))}


def load_library(notebook: Path, within: str = "sturgeon_core") -> None:
    """Import all that the notebook imports from the library, or from a part of it."""
    from sturgeon_core.report import source_links

    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    source_links.names_in(("".join(cell["source"]) for cell in cells), within)


def _serve(connection_file: str, notebook: str) -> None:
    gc.set_threshold(100_000)
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # slow to load, and of no use here
    from ipykernel.kernelapp import IPKernelApp

    app = IPKernelApp.instance()
    app.initialize(
        ["-f", connection_file, "--log-level=CRITICAL", "--HistoryManager.enabled=False"]
    )
    with contextlib.suppress(Exception):  # the cell that makes the same import will report it
        load_library(Path(notebook))
    _progress.write_to(_progress.file_beside(connection_file))
    gc.freeze()
    app.start()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
