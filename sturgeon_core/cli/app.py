"""The commands and their options. Each imports its work late, so that help is quick."""

import atexit
import contextlib
import gc
import io
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

import click

from sturgeon_core import __version__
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
@click.version_option(__version__)
def app() -> None:
    """White sturgeon population dynamics: run a study, or build the book."""
    # Collecting garbage while pandas loads, and again at exit, costs a quarter of a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # nbformat loads this grammar for a second if it is installed, and never uses it.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack the letters of a name
            stream.reconfigure(errors="backslashreplace")


def _tell(text: str) -> None:
    click.echo(text, err=True)


def _tell_notes(notes: list[str]) -> None:
    for note in notes:
        _tell(f"Note: {note}")


@contextlib.contextmanager
def _exit_codes() -> Iterator[None]:
    """Bad input exits 2 and a failed run exits 1, each with a message and no traceback."""
    from sturgeon_core.cli._swap import MixedOutputError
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
    except MixedOutputError as error:
        _tell(f"Failed: {error}")
        sys.exit(1)
    except KeyboardInterrupt:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        _tell("\nStopped. Earlier output is unchanged.")
        sys.exit(1)


@app.command()
@click.argument("study")
@_river_file
@_pairs
@click.option("-o", "--output", type=_PATH, required=True, help="The folder to write.")
def run(study: str, file: Path | None, pairs: list[tuple[str, str]], output: Path) -> None:
    """Run one study, and write its notebook, report, tables, figures and results.json."""
    with _exit_codes():
        from sturgeon_core.cli.arguments import gather
        from sturgeon_core.cli.run import run_study
        from sturgeon_core.inputs._leftovers import value_notes

        notes: list[str] = []
        given = gather(study, file, pairs, notes)
        notes += value_notes(file, given)
        document = run_study(study, given, output, progress=True)
    _tell_notes(notes + document["warnings"])
    click.echo(f"Wrote {output / 'report.html'}")


@app.command()
@_river_file
@click.option(
    "-o", "--output", type=_PATH, default="_build", show_default=True, help="The folder to write."
)
def build(file: Path | None, output: Path) -> None:
    """Write the web book; with -f, that river's own book."""
    from sturgeon_core.inputs.resources import book_root

    with _exit_codes():
        if file is None:
            from sturgeon_core.cli.build import build_book

            page = build_book(book_root(), output, _tell)
        else:
            from sturgeon_core.cli.river_book import build_river_book
            from sturgeon_core.inputs._leftovers import value_notes
            from sturgeon_core.inputs.river_file import read_river_file

            notes: list[str] = []
            given = read_river_file(file, notes)
            _tell_notes(notes + value_notes(file, given))
            page = build_river_book(book_root(), given, output, _tell)
    click.echo(f"Wrote {page}")


@app.command()
@click.argument("folder", type=_PATH)
@click.option("--notebooks", is_flag=True, help="Also write each study's notebook, for JupyterLab.")
@click.option(
    "--untidy", is_flag=True, help="Write the tags as untidy field records, to practise on."
)
def new(folder: Path, notebooks: bool = False, untidy: bool = False) -> None:
    """Write a short river file and simulated tables that run as they are."""
    from sturgeon_core.cli.new import write_example

    with _exit_codes():
        written = write_example(folder, notebooks, untidy)
    if "river.yaml" in written:
        click.echo(f"Wrote a simulated example. Next: sturgeon check {folder / 'river.yaml'}")
    if notebooks:
        click.echo(f"Wrote notebooks that read river.yaml. Open them with: jupyter lab {folder}")


@app.command()
@click.argument("file", type=_PATH)
@click.option("--doubtful", type=_PATH, metavar="FILE.csv", help="Write the rows that need a look.")
def check(file: Path, doubtful: Path | None = None) -> None:
    """Show how a river's tables are read, and report every problem, without running anything."""
    from sturgeon_core.cli.check import check_river

    with _exit_codes():
        check_river(file, doubtful, click.echo, lambda note: _tell_notes([note]))


@app.command()
@click.argument("study")
@click.option(
    "-f", "--file", "files", type=_PATH, multiple=True, help="A river file; repeat for many."
)
@_pairs
@click.option(
    "-g",
    "--grid",
    nargs=2,
    multiple=True,
    metavar="NAME VALUES",
    help="Vary a parameter: a,b,c or first:last:step.",
)
@click.option(
    "-o", "--output", type=_PATH, required=True, help="The folder to write, or to resume."
)
@click.option(
    "--workers", type=click.IntRange(1, 61), help="Local processes; by default one a core."
)
@click.option("--scheduler", metavar="ADDRESS", help="An existing Dask scheduler to use instead.")
def sweep(
    study: str,
    files: list[Path],
    pairs: list[tuple[str, str]],
    grid: list[tuple[str, str]],
    output: Path,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Run a study over a grid of parameters or many rivers, into one table and one page."""
    from sturgeon_core.cli.cases import plan
    from sturgeon_core.cli.sweep import PAGE, TABLE, run_sweep

    with _exit_codes():
        cases, contents = plan(study, files, pairs, grid)
        if all(case.problem for case in cases):
            raise InputError(*dict.fromkeys(case.problem for case in cases))
        errors = run_sweep(study, cases, contents, output, workers, scheduler).error
    for case, error in zip(cases, errors, strict=True):
        if error:
            _tell(
                f"Failed: {', '.join(f'{name} {value}' for name, value in case.labels.items())}: {error}"
            )
    click.echo(f"Wrote {output / TABLE}: {(errors == '').sum()} of {len(cases)} cases done.")
    click.echo(f"Their results are plotted in {output / PAGE}")
    sys.exit(int((errors != "").any()))
