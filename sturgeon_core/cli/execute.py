"""Execute one study's notebook with papermill."""

import logging
from collections.abc import Mapping
from pathlib import Path

from sturgeon_core.errors import InputError, NotEstimableError


class RunError(RuntimeError):
    """A notebook or the book's build failed on input that had passed its checks."""


def execute(
    notebook: Path, given: Mapping[str, object], output: Path, progress: bool = False
) -> None:
    """Run `notebook` with the given parameters, and save it as `output`.

    What a fit logs of its steps goes to stderr. With `progress`, so does a bar of the cells.
    """
    from sturgeon_core.cli import _kernel, _progress

    with _kernel.started(notebook) as kernel:
        log = _progress.file_beside(kernel.connection_file)
        with _progress.shown(log, notebook.stem, has_bar=progress):
            _run_cells(kernel, notebook, given, output, progress)


def _run_cells(
    kernel: object, notebook: Path, given: Mapping[str, object], output: Path, progress: bool
) -> None:
    import papermill
    from nbclient.exceptions import CellTimeoutError, DeadKernelError

    logging.getLogger("papermill").setLevel(logging.ERROR)  # its name check is weaker than ours
    try:
        papermill.execute_notebook(
            _literal(notebook),
            _literal(output),
            parameters=dict(given),
            progress_bar={"desc": notebook.stem, "leave": False} if progress else False,
            request_save_on_cell_execute=False,
            start_timeout=600,
            execution_timeout=3600,
            km=kernel,
        )
    except papermill.PapermillExecutionError as error:
        if error.ename in (InputError.__name__, NotEstimableError.__name__):
            raise InputError(error.evalue) from None
        raise RunError(
            f"{notebook.stem} failed with {error.ename}: {error.evalue}\nin the cell:\n{error.source}"
        ) from None
    except (DeadKernelError, CellTimeoutError) as error:
        raise RunError(f"{notebook.stem} was stopped before its end ({error}).") from None


def _literal(path: Path) -> str:
    """papermill fills `{name}` in a path from the parameters."""
    return str(path).replace("{", "{{").replace("}", "}}")
