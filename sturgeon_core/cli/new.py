"""`sturgeon new`: start a river from the simulated example."""

from pathlib import Path

from sturgeon_core.cli.output import make_folder
from sturgeon_core.errors import InputError
from sturgeon_core.inputs.example import example_files
from sturgeon_core.inputs.resources import book_root, study_names


def write_example(folder: Path, notebooks: bool = False, untidy: bool = False) -> list[str]:
    """Write the example into `folder`, replacing nothing. Returns the names of the files.

    With `notebooks` it adds one for each study, and only those if there is a river file already.
    With `untidy` the tag records are those of the guide's worked example.
    """
    only_notebooks = notebooks and not untidy and (folder / "river.yaml").exists()
    files = {} if only_notebooks else example_files(untidy)
    files |= {f"{study}.ipynb": _clean_notebook(study) for study in study_names() if notebooks}
    if taken := [name for name in files if (folder / name).exists()]:
        raise InputError(f"{folder} already holds {', '.join(taken)}. Choose another folder.")
    make_folder(folder)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return list(files)


def _clean_notebook(study: str) -> str:
    """The study's notebook without outputs, reading the river file beside it."""
    import nbformat

    from sturgeon_core.report.notebook_parameters import own_values_cell

    notebook = nbformat.read(book_root() / "notebooks" / f"{study}.ipynb", 4)
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        if "parameters" in cell.metadata.get("tags", []):
            cell.source = own_values_cell(cell.source)
            cell.metadata.pop("jupyter", None)  # unfolded, since it is there to be edited
    return nbformat.writes(notebook)
