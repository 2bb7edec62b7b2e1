import pandas as pd

from sturgeon_core.inputs.parameters import resolve
from sturgeon_core.report import figures
from sturgeon_core.report.chapters.evidence import draw_abundance
from sturgeon_core.studies.evidence import tags


def test_histories_without_years_are_drawn_by_occasion():
    histories = ["111", "110", "101", "100", "011", "010", "001"]
    table = pd.DataFrame({"ch": histories, "count": [80, 120, 80, 220, 80, 120, 80]})
    found = tags.count(table, resolve("kootenai_projection", {"river": "Test"}).field)
    draw_abundance(ax := figures.panels(), found)
    assert ax.lines[0].get_xdata().tolist() == [2, 3]
