import ast
import re
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name


@pytest.fixture
def declared(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"].values()
    return {*project["dependencies"], *(item for extra in extras for item in extra)}


def test_conda_environment_lists_what_pyproject_does(root, declared):
    *conda, pip = yaml.safe_load((root / "environment.yml").read_text())["dependencies"]
    assert {*conda, *pip["pip"]} - {"python>=3.11", "pip", "-e ."} == declared


def test_every_dependency_has_a_pin_in_its_range(root, declared):
    pins = re.findall(r"(?m)^([\w.-]+)==(\S+)", (root / "requirements.txt").read_text())
    for requirement in map(Requirement, declared):
        versions = [v for name, v in pins if name == canonicalize_name(requirement.name)]
        assert versions, requirement
        assert all(version in requirement.specifier for version in versions), requirement


@pytest.mark.parametrize(
    ("layer", "banned"),
    [
        (
            "models",
            r"sturgeon_core\.(estimate|inputs|studies|report|cli)|matplotlib|IPython|pathlib",
        ),
        ("estimate", r"sturgeon_core\.(inputs|studies|report|cli)|matplotlib|IPython|pathlib"),
        ("inputs", r"sturgeon_core\.(studies|report|cli)"),
        ("studies", r"sturgeon_core\.(report|cli)|matplotlib|IPython"),
        ("report", r"sturgeon_core\.cli"),
    ],
)
def test_layers_import_only_downward(root, layer, banned):
    files = list((root / "sturgeon_core" / layer).rglob("*.py"))
    assert files
    for path in files:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                names = [f"{getattr(node, 'module', '')}.{alias.name}" for alias in node.names]
                assert not re.search(banned, " ".join(names)), path
