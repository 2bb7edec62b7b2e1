import shutil

import nbformat
import pytest

from sturgeon_core.cli.build import build_book
from sturgeon_core.cli.execute import RunError


@pytest.fixture
def broken_book(root, tmp_path):
    """The real configuration, with one chapter whose cell divides by zero."""
    book = tmp_path / "sources"
    shutil.copytree(root / "book" / "_static", book / "book" / "_static")
    shutil.copy(root / "_config.yml", book)
    (book / "book" / "index.md").write_text("# Front\n")
    (book / "_toc.yml").write_text(
        "format: jb-book\nroot: book/index\nchapters:\n- file: notebooks/a\n"
    )
    cells = [nbformat.v4.new_markdown_cell("# Broken"), nbformat.v4.new_code_cell("1 / 0")]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    (book / "notebooks").mkdir()
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, book / "notebooks" / "a.ipynb")
    return book


def test_a_broken_cell_fails_the_build(broken_book, tmp_path):
    with pytest.raises(RunError, match="ZeroDivisionError"):
        build_book(broken_book, tmp_path / "site", print)
    assert not (tmp_path / "site").exists()


@pytest.mark.end_to_end
def test_a_broken_cell_fails_plain_jupyter_book(broken_book, tool):
    done = tool("jupyter-book", "build", ".", cwd=broken_book)
    assert done.returncode != 0
    assert "ZeroDivisionError" in done.stdout + done.stderr
