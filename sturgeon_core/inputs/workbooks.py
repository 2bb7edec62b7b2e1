"""The sheets of an Excel workbook, as rows of cells."""

import io
import re
import warnings
import zipfile
from functools import cached_property
from typing import Any

from sturgeon_core.inputs.text import listed

UNCALCULATED = "#UNCALCULATED"
_HIDDEN_ROW = re.compile(rb'<(\w+:)?row [^>]*hidden="(1|true)"')


class Workbook:
    """Sheets are read on demand. Merged cells, hidden rows and formulas cost a slower pass."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            sheets = [archive.read(name) for name in archive.namelist() if "worksheets/" in name]
        self._has_merges = any(b"mergeCell " in xml for xml in sheets)
        self._has_formulas = any(re.search(rb"<(\w+:)?f[ >]", xml) for xml in sheets)
        self._hides_rows = any(_HIDDEN_ROW.search(xml) for xml in sheets if b"hidden=" in xml)
        self._values = self._open(
            data_only=True, read_only=not (self._has_merges or self._hides_rows)
        )
        self.epoch = "excel_1904" if self._values.epoch.year == 1904 else "excel_1900"
        self.hidden = [s.title for s in self._values.worksheets if s.sheet_state != "visible"]
        self.names = [
            sheet.title
            for sheet in self._values.worksheets
            if any(cell is not None for row in self.head(sheet.title, 50) for cell in row)
        ]

    def _open(self, **options: bool) -> Any:
        import openpyxl

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(self._content), **options)
        for sheet in book.worksheets if options["read_only"] else ():
            sheet.reset_dimensions()  # some programs write a wrong size
        return book

    @cached_property
    def _formulas(self) -> Any:
        return self._open(data_only=False, read_only=True)

    def head(self, name: str, rows: int) -> list[list[Any]]:
        """The first rows of a sheet."""
        return [list(row) for row in self._values[name].iter_rows(max_row=rows, values_only=True)]

    def rows(self, name: str, notes: list[str], percents: bool = False) -> list[list[Any]]:
        """All of them. A merged cell fills the rows that it spans. `percents` are read as shown."""
        sheet = self._values[name]
        cells = list(sheet.iter_rows())
        grid = [[cell.value for cell in row] for row in cells]
        for line, row in enumerate(cells if percents else ()):
            for place, cell in enumerate(row):
                if isinstance(cell.value, int | float) and re.search("[0#] ?%", cell.number_format):
                    grid[line][place] = f"{100 * cell.value:.10g}%"
        for line, row in enumerate(self._formulas[name].iter_rows() if self._has_formulas else ()):
            for place, cell in enumerate(row):
                # A formula that gave empty text has the type "str".
                is_unsaved = cell.data_type == "f" and cells[line][place].data_type == "n"
                if is_unsaved and grid[line][place] is None:
                    grid[line][place] = UNCALCULATED
        merged = sheet.merged_cells.ranges if self._has_merges else ()
        tall = sorted((m for m in merged if m.max_row > m.min_row), key=lambda m: m.bounds)
        for span in tall:
            for row in grid[span.min_row : span.max_row]:
                row[span.min_col - 1] = grid[span.min_row - 1][span.min_col - 1]
        if tall:
            notes.append(f"the merged cells {listed(tall)} give their value to each of their rows.")
        heights = sheet.row_dimensions if self._hides_rows else {}
        hidden = [
            n for n, row in enumerate(grid, 1) if n in heights and heights[n].hidden and any(row)
        ]
        if hidden:
            notes.append(
                f"{len(hidden):,} hidden or filtered rows of {name!r} are read like the others: "
                f"{listed(hidden)}. To leave them out, delete them or use the table's `_drop` parameter."
            )
        return grid
