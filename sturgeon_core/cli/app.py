"""The commands and their options. Each imports its work late, so that help is quick."""

import contextlib
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from sturgeon_core.errors import InputError

_PATH = click.Path(path_type=Path)
_river_file = click.option("-f", "--file", type=_PATH, help="A river file.")
_pairs = click.option(
    "-p",
    "--parameter",
    "pairs",
    nargs=2,
    multiple=True,
    metavar="NAME VALUE",
    help="Set a parameter.",
)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="sturgeon-core")
def app() -> None:
    """White sturgeon population dynamics: run a study, or build the book."""


def _tell(text: str) -> None:
    click.echo(text, err=True)


@contextlib.contextmanager
def _exit_codes() -> Iterator[None]:
    """Bad input exits 2 and a failed run exits 1, each with a message and no traceback."""
    from sturgeon_core.cli.execute import RunError

    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # so that scratch folders are removed
    try:
        yield
    except InputError as error:
        for problem in error.problems:
            _tell(f"Error: {problem}")
        sys.exit(2)
    except (RunError, OSError) as error:
        _tell(f"Failed: {error}\nEarlier output is unchanged.")
        sys.exit(1)


@app.command()
@click.argument("study")
@_river_file
@_pairs
@click.option("-o", "--output", type=_PATH, required=True, help="The folder to write.")
def run(study: str, file: Path | None, pairs: list[tuple[str, str]], output: Path) -> None:
    """Run one study, and write its notebook, report, tables, figures and results.json."""
    from sturgeon_core.cli.arguments import gather
    from sturgeon_core.cli.run import run_study

    with _exit_codes():
        notes: list[str] = []
        given = gather(study, file, pairs, notes)
        document = run_study(study, given, output, progress=True)
    for warning in notes + document["warnings"]:
        _tell(f"Note: {warning}")
    click.echo(f"Wrote {output / 'report.html'}")


@app.command()
@click.option(
    "-o", "--output", type=_PATH, default="_build", show_default=True, help="The folder to write."
)
def build(output: Path) -> None:
    """Execute every study and write the web book."""
    from sturgeon_core.cli.build import build_book
    from sturgeon_core.inputs.resources import book_root

    with _exit_codes():
        click.echo(f"Wrote {build_book(book_root(), output, _tell)}")
