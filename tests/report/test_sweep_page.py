import pandas as pd

from sturgeon_core.report import sweep_page


def cases(**columns):
    table = pd.DataFrame(columns).assign(case="key", answer="An answer.", error="")
    return table if "support" in table else table.assign(support="what_if")


def test_only_what_moves_a_result_is_plotted():
    table = cases(seed=["1", "2"] * 2, exploitation=["0", "0", "0.1", "0.1"], spr=[1, 1, 0.3, 0.3])
    page = sweep_page.render("Test", table.assign(adults=1234.0), ["seed", "exploitation"])
    assert page.count("<img") == 1
    assert page.index("No result changes with it") < page.index("<img")
    assert "1,234" in page


def test_a_case_without_a_verdict_is_not_plotted():
    table = cases(seed=["1", "2"], abundance=[500, 9000], support=["assessed", "withheld"])
    page = sweep_page.render("Test", table, ["seed"])
    assert "<img" not in page
    assert "9,000" not in page


def test_names_are_shown_as_text():
    table = cases(river_file=["<b>a</b>.yaml", "$b$.yaml"], abundance=[500, 900])
    page = sweep_page.render("<i>", table, ["river_file"])
    assert "<b>" not in page
    assert "<i>" not in page
    assert page.count("<img") == 1
