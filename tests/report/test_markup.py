import csv
import html
import io

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from sturgeon_core.report import markup

AWKWARD = [
    "<script>x</script>",
    "a | b",
    "*a* _b_ $c$",
    "![a](b)",
    "{ref}`A B`",
    "# a",
    "&amp;",
    "a\\",
]


@pytest.mark.parametrize("text", AWKWARD)
def test_text_in_a_table_stays_text(text):
    reader = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin)
    page = reader.render(markup.table(pd.DataFrame({"name": [text], "n": [1]})))
    assert f">{html.escape(text, quote=False)}</td>" in page


def test_exported_text_is_never_a_live_formula():
    frame = pd.DataFrame({"=a": ["=1+1", "+A1", "-B2", "@SUM(A1)", " =2", "-0.5", "ok"], "x": -1.5})
    rows = list(csv.reader(io.StringIO(markup.csv_text(frame))))
    assert [row[0] for row in rows] == [
        "'=a",
        "'=1+1",
        "'+A1",
        "'-B2",
        "'@SUM(A1)",
        "' =2",
        "-0.5",
        "ok",
    ]
    assert rows[1][1] == "-1.5"


def test_direction_words_follow_the_number():
    assert markup.trend(0.979) == "declining by 2.1% a year"
    assert markup.trend(1.05) == "growing by 5.0% a year"
    assert markup.trend(1.0001) == "steady"
