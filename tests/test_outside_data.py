"""How the tests find data that the repository may not hold."""

import re
import shutil

import pytest

TESTS = """
def test_one(outside):
    assert outside("methods/one.csv").read_text() == "1"

def test_two(outside):
    outside("methods/two.csv")

def test_answer(answers):
    assert answers("growth", "one.csv") == 1

def test_other_answer(answers):
    answers("growth", "two.csv")

def test_river(private):
    private("rivers/steady")
"""


def write(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


@pytest.fixture
def clone(root, tmp_path, tool, monkeypatch):
    """Run five small tests in a clone, beside a reviewer's copy that holds one file."""
    for name in ("STURGEON_OUTSIDE_DATA", "STURGEON_REQUIRE_SHARED"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    monkeypatch.setenv("COLUMNS", "400")
    write(tmp_path / "copy/methods/one.csv", "1")
    write(tmp_path / "clone/tests/test_it.py", TESTS)
    shutil.copy(root / "tests" / "conftest.py", tmp_path / "clone" / "tests")

    def run(*options):
        done = tool("pytest", "-rA", "tests", *options, cwd=tmp_path / "clone")
        return done.returncode, done.stdout + done.stderr

    return run


def test_a_partial_copy_skips_only_what_it_lacks(clone, tmp_path, monkeypatch):
    for decoy in ("rivers/steady/tags.csv", "copy/rivers/steady/tags.csv"):
        write(tmp_path / decoy)
    monkeypatch.setenv("STURGEON_OUTSIDE_DATA", "../copy")
    code, said = clone()
    assert code == 0
    assert "1 passed, 4 skipped" in said
    for reason in ("methods/two.csv is not in", "answers.json is not in", "steady is absent"):
        assert re.search(f"{reason}.*see book/outside_data.md", said)


def test_the_option_overrules_the_variable_and_answers_may_be_partial(clone, tmp_path, monkeypatch):
    write(tmp_path / "copy/answers.json", '{"growth": {"one.csv": 1}}')
    write(tmp_path / "shared/data/methods/two.csv")  # not mixed into the reviewer's copy
    monkeypatch.setenv("STURGEON_OUTSIDE_DATA", "nowhere")
    _, said = clone(f"--outside-data={tmp_path / 'copy'}")
    assert "2 passed, 3 skipped" in said
    assert "answers.json has no entry growth > two.csv" in said


def test_the_developers_folder_is_the_default(clone, tmp_path):
    shutil.copytree(tmp_path / "copy", tmp_path / "shared" / "data")
    write(tmp_path / "shared/rivers/steady/tags.csv")
    assert "2 passed, 3 skipped" in clone()[1]


def test_a_named_folder_must_exist(clone):
    code, said = clone("--outside-data=mistyped")
    assert code == pytest.ExitCode.USAGE_ERROR
    assert "mistyped, which is not a folder" in said


def test_skips_can_be_made_failures(clone, monkeypatch):
    monkeypatch.setenv("STURGEON_REQUIRE_SHARED", "1")
    assert "4 failed, 1 passed" in clone("--outside-data=../copy")[1]


def test_the_guide_names_every_file_that_a_test_asks_for(root):
    guide = (root / "book" / "outside_data.md").read_text(encoding="utf-8")
    code = "".join(path.read_text(encoding="utf-8") for path in root.glob("tests/*/test_*.py"))
    names = set(re.findall(r'outside\("\w+/([^"]+)"\)', code))
    names |= set(re.findall(r'private\("data/\w+/([^"]+)"\)', code))
    assert len(names) > 10
    assert not [name for name in names if f"{name}`" not in guide]
