"""What a fit logs shows on the terminal while its cell runs, and never in the notebook."""

import io
import sys

import nbformat
import pytest

from sturgeon_core.cli.execute import execute

# The cell goes on only once its first line has been shown, so a late display fails.
CELL = """
import logging, pathlib, time
logging.basicConfig(level=logging.INFO)
log = logging.getLogger("sturgeon_core.assessment._choice")
log.info("Trying a die-off in %d", 2022)
for _ in range(1200):
    if pathlib.Path(seen).exists():
        break
    time.sleep(0.05)
else:
    raise TimeoutError
log.info("Trying %s", "immigration")
"""


class Screen(io.StringIO):
    """Stands for stderr, and makes a file when the first line reaches it."""

    def __init__(self, seen, is_terminal):
        super().__init__()
        self.seen, self.is_terminal = seen, is_terminal

    def isatty(self):
        return self.is_terminal

    def write(self, text):
        if "die-off in 2022" in text:
            self.seen.touch()
        return super().write(text)


@pytest.mark.parametrize(("is_terminal", "bar"), [(True, True), (False, True), (True, False)])
def test_the_latest_step_is_shown_live(is_terminal, bar, tmp_path, monkeypatch):
    cells = [
        nbformat.v4.new_code_cell("seen = None", metadata={"tags": ["parameters"]}),
        nbformat.v4.new_code_cell(CELL),
    ]
    kernel = {"name": "python3", "language": "python", "display_name": "Python"}
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
    nbformat.write(notebook, tmp_path / "tiny.ipynb")
    screen = Screen(tmp_path / "seen", is_terminal)
    monkeypatch.setattr(sys, "stderr", screen)

    execute(tmp_path / "tiny.ipynb", {"seen": str(screen.seen)}, tmp_path / "out.ipynb", bar)

    assert screen.getvalue().count("Trying immigration") == 1
    has_a_line_of_its_own = "tiny: Trying immigration\n" in screen.getvalue()
    assert has_a_line_of_its_own == (not (is_terminal and bar))
    assert not any(cell.outputs for cell in nbformat.read(tmp_path / "out.ipynb", 4).cells)
