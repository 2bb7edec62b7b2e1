import pytest

from benchmarks.releases import RELEASES


@pytest.fixture(scope="session", params=RELEASES, ids=str)
def release(request):
    """Each release in turn."""
    return request.param


@pytest.fixture(scope="session")
def released(release, tmp_path_factory):
    """The released commit's files."""
    return release.unpack(tmp_path_factory.mktemp("released"))
