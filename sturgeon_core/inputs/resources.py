"""Where the book's sources are: inside an installed wheel, or in the checkout."""

from pathlib import Path


def book_root() -> Path:
    """The folder that holds `_config.yml`, `book/`, `data/` and `notebooks/`."""
    package = Path(__file__).resolve().parents[1]
    bundled = package / "_bundled"
    return bundled if bundled.is_dir() else package.parent


def data_path(*parts: str) -> Path:
    """A file under `data/`."""
    return book_root().joinpath("data", *parts)


def study_names() -> list[str]:
    """The studies: each has a notebook and a folder of published inputs."""
    return sorted(path.parent.name for path in data_path().glob("*/study.yaml"))
