import io
import subprocess
import tarfile

import pytest

RELEASE = "9648824"


@pytest.fixture(scope="session")
def released(root, tmp_path_factory):
    """The released commit's files, from the repository's history."""
    folder = tmp_path_factory.mktemp("released")
    archive = subprocess.run(["git", "archive", RELEASE], cwd=root, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder
