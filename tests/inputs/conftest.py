import pytest

from sturgeon_core.inputs.tables import ReadOptions, read_table


@pytest.fixture
def read(tmp_path):
    def write_and_read(kind, text, name="table.csv", encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_table(kind, tmp_path / name, ReadOptions(**options))

    return write_and_read
