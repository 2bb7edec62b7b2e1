import importlib
import inspect
import re

import pytest
import yaml
from sphinx.cmd.build import build_main

from sturgeon_core import assessment
from sturgeon_core.report import source_links
from sturgeon_core.report.pages import library
from sturgeon_core.report.pages.reference import library_modules


def test_every_public_module_is_on_exactly_one_page(root):
    contents = yaml.safe_load((root / "_toc.yml").read_text(encoding="utf-8"))
    chapters = {each["file"]: each for part in contents["parts"] for each in part["chapters"]}
    overview = (root / "book" / "library.md").read_text(encoding="utf-8")
    shown = []
    for section in chapters["book/library"]["sections"]:
        assert f"({section['file'].removeprefix('book/')}.md)" in overview
        page = (root / f"{section['file']}.md").read_text(encoding="utf-8")
        (name,) = re.findall(r"\{generated\} library\.topic (\w+)", page)
        shown += re.findall(r"\{py:module\} (\S+)", library.topic(None, name))
    assert sorted(shown) == sorted(module.__name__ for module in library_modules())


@pytest.mark.parametrize("name", library.TOPICS)
def test_every_public_name_has_an_entry_with_all_its_arguments(name):
    for section in library.topic(None, name).split("{py:module} ")[1:]:
        module = importlib.import_module(section.split()[0])
        entries = dict(re.findall(r"\{py:(?:function|class|exception)\} (\w+)(.*)", section))
        for key, item in vars(module).items():
            if key[0] == "_" or getattr(item, "__module__", None) != module.__name__:
                continue
            assert key in entries
            if entries[key]:  # an exception shows no arguments
                wanted = [each for each in inspect.signature(item).parameters if each[0] != "_"]
                assert re.findall(r"(\w+): ", entries[key]) == wanted, key


def test_every_name_that_the_assessment_offers_has_an_entry():
    section = library.topic(None, "assessment").split("{py:module} ")[1]
    entries = re.findall(r"\{py:(?:function|class)\} (\w+)", section)
    assert sorted(entries) == sorted(assessment.__all__)
    assert "- `fixed`: Parameters to hold" in section


def test_an_entry_has_an_anchor_linked_types_a_source_line_and_a_place_in_the_search(tmp_path):
    extensions = ["myst_parser", "sturgeon_core.report.library_extension"]
    settings = f"{extensions=}\nmyst_enable_extensions=['colon_fence']\nroot_doc='book/library/all'"
    (tmp_path / "conf.py").write_text(settings)
    (tmp_path / "book" / "library").mkdir(parents=True)
    topics = [
        library.topic(None, name) for name in ("mark_recapture", "simulation", "life_history")
    ]
    text = "\n\n".join(["# Tags", *topics])
    (tmp_path / "book/library/all.md").write_text(text, encoding="utf-8")
    assert build_main(["-W", "-n", "-q", str(tmp_path), str(tmp_path / "_html")]) == 0

    page = (tmp_path / "_html/book/library/all.html").read_text(encoding="utf-8")
    entry = re.search(r'(?s)id="sturgeon_core.estimate.cjs.fit_cjs".*?</dt>', page)[0]
    assert 'href="#sturgeon_core.estimate.captures.Captures"' in entry
    module, line = re.search(r'href="\.\./\.\./_code/(.*?)\.html#line-(\d+)"', entry).groups()
    lines = inspect.getsource(importlib.import_module(module)).splitlines()
    assert lines[int(line) - 1].startswith("def fit_cjs(")
    assert f'id="line-{line}"' in dict(source_links.pages())[module]
    assert '"fit_cjs"]' in (tmp_path / "_html/searchindex.js").read_text(encoding="utf-8")
