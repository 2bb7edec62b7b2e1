"""`sturgeon new`: start a river from the simulated example."""

from pathlib import Path

from sturgeon_core.cli.output import make_folder
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.example import example_files


def write_example(folder: Path) -> None:
    """Write the example into `folder`, replacing nothing."""
    files = example_files()
    if taken := [name for name in files if (folder / name).exists()]:
        raise InputError(f"{folder} already holds {', '.join(taken)}. Choose another folder.")
    make_folder(folder)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
