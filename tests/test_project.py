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


LAYERS = ["models", "estimate", "assessment", "inputs", "studies", "plots", "report", "cli"]
KERNEL = LAYERS[:3]
# Released modules whose code has moved up into `assessment`.
EARLIER_NAMES = re.compile(r"models/(forecast|length_structured)|estimate/_?river_\w+")


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            yield from (f"{getattr(node, 'module', '')}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_layers_import_only_downward(root, layer):
    files = list((root / "sturgeon_core" / layer).rglob("*.py"))
    assert files
    for path in files:
        own_layer = "assessment" if EARLIER_NAMES.search(path.as_posix()) else layer
        banned = [f"sturgeon_core.{above}" for above in LAYERS[LAYERS.index(own_layer) + 1 :]]
        if layer in [*KERNEL, "studies"]:
            banned += ["matplotlib", "IPython"]
        if layer in KERNEL:
            banned.append("pathlib")
        assert not [name for name in imports(path) if any(word in name for word in banned)], path


def test_the_assessment_needs_none_of_its_earlier_names(root):
    for path in (root / "sturgeon_core" / "assessment").rglob("*.py"):
        assert not [name for name in imports(path) if EARLIER_NAMES.search(name.replace(".", "/"))]
