import pytest

from benchmarks.commands import unpack_release


@pytest.fixture(scope="session")
def released(tmp_path_factory):
    """The released commit's files."""
    return unpack_release(tmp_path_factory.mktemp("released"))
