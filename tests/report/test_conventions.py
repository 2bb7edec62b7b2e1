import re

import pandas as pd
import pytest

from sturgeon_core.inputs.resources import study_names
from sturgeon_core.inputs.sources import source
from sturgeon_core.report import markup, standalone, wide_tables
from sturgeon_core.report.conventions import in_report, mentions, sources


def found(text):
    pieces = list(mentions.split(text, set()))
    assert "".join(getattr(piece, "words", piece) for piece in pieces) == text
    return [(each.target, each.words) for each in pieces if not isinstance(each, str)]


def report(markdown):
    return in_report.finished(standalone.to_html(markdown))


def test_a_term_is_linked_once_under_any_of_its_names():
    text = "Unfished recruitment, R0, sets MSY. Elasticities of year classes and recruitment; recruitment."
    assert found(text) == [
        ("Unfished recruitment", "Unfished recruitment"),
        ("Maximum sustainable yield", "MSY"),
        ("Elasticity", "Elasticities"),
        ("Year class", "year classes"),
        ("Recruitment", "recruitment"),
    ]


def test_parts_of_words_and_a_papers_own_figures_are_left_alone():
    assert found("A spry, slotted fish in the paper's Figure 19 and equation 6; spr.") == []


def test_works_of_one_author_are_told_apart_by_year():
    assert found("Nelson et al. (2004) differ (Nelson et al. 2005; Semakula and Larkin 1968).") == [
        ("nelson2004", "Nelson et al. (2004)"),
        ("nelson2005", "Nelson et al. 2005"),
        ("semakula1968", "Semakula and Larkin 1968"),
    ]


@pytest.mark.parametrize("study", [name for name in study_names() if not source(name).is_example])
def test_each_studys_paper_is_in_the_bibliography(study):
    assert [words for _, words in found(source(study).citation)] == [source(study).citation]


def test_the_whole_glossary_is_read(root):
    page = (root / "book" / "glossary.md").read_text(encoding="utf-8")
    assert [term.definition for term in sources.terms().values()] == re.findall(
        r"(?m)^  (.+)", page
    )


def test_a_report_numbers_what_is_left_of_a_chapter():
    page = report("$$x = 1 \\tag{3}$$\n\nSee Eq. 3.")
    assert '<a href="#equation-1">Eq. 1</a>' in page
    assert 'id="equation-1">(1)' in page
    text = standalone.to_html(f"{markup.caption(4, 'A plot.')}\n\nSee Fig. 4.")
    page = in_report.finished(f'<img alt="A plot" src="a.png">\n{text}')
    assert "<b>Fig. 1.</b> A plot." in page
    assert '<a href="#figure-1">Fig. 1</a>' in page


def test_a_report_ends_with_the_terms_and_works_that_it_names():
    page = report("SPR, as in Paragamian et al. (2005), and not `MSY`.")
    assert set(re.findall(r'href="#(.*?)"', page)) == set(re.findall(r'id="(.*?)"', page))
    assert re.findall(r"<dt.*?>(.*?)</dt>", page) == ["Spawning potential ratio, SPR"]
    assert "134:518-532" in page


def test_a_users_text_stays_text_in_a_box():
    page = report(markup.boxed(["<b>Slot</b> & more", "# second"]))
    assert '<blockquote class="warning">' in page
    assert "<b>" not in page
    assert "&lt;/b&gt; &amp; more" in page
    assert page.count("<li>") == 2
    assert markup.boxed([]) == ""


def test_only_a_wide_table_is_stacked_and_its_cells_keep_their_names():
    def marked(columns):
        frame = pd.DataFrame({f'"Quantity{n}"': [1.5] for n in range(columns)})
        return wide_tables.mark(standalone.to_html(markup.table(frame)))

    assert "data-" not in marked(3)
    assert "<table data-wide" in marked(8)
    assert re.findall(r'<td data-label="&quot;Quantity(\d)', marked(8)) == list("01234567")


def test_a_section_that_the_data_do_not_reach_is_hidden_but_its_table_is_saved(run_study, tmp_path):
    rows = [f"{year},{100 * 0.9 ** (year - 2000) + year % 3}" for year in range(2000, 2012)]
    (rates := tmp_path / "rates.csv").write_text("\n".join(["year,cpue", *rows]))
    document, page, folder = run_study("fraser_two_habitat", river="Mine", catch_rates=rates)
    assert document["support"] == "assessed"
    assert (
        "elasticity" not in " ".join(re.findall(r"(?s)<figcaption>.*?</figcaption>", page)).lower()
    )
    assert "How firm the answer is" not in page
    assert len(pd.read_csv(folder / "tables" / "sensitivity.csv")) > 3
    assert re.findall(r"<b>Fig\. (\d+)", page) == ["1"]
