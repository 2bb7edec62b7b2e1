"""Any table reads back the same from any form, and no damage gives a traceback."""

import contextlib
import csv
import io

import numpy as np
import pandas as pd
import pytest
import rdata

from sturgeon_core.errors import InputError
from sturgeon_core.inputs.tables import ReadOptions, read_table

HEADERS = {
    "tag": ["tag", "PIT", " Tag code ", "PIT_TAG"],
    "date": ["date", "Capture date"],
    "age": ["age", "AGE", "Age (years)"],
    "year": ["year", "Yr"],
    "sex": ["sex", "Gender"],
    "catch_kg": ["catch_kg", "Landings (kg)"],
}
KINDS = ["tag_events", "fish_table", "catch_history"]


def made_up(kind, rng):
    n = int(rng.integers(6, 30))
    length = rng.integers(400, 2000, n) / 10
    if kind == "catch_history":
        return pd.DataFrame({"year": 1950 + np.arange(n), "catch_kg": rng.integers(1, 9999, n) / 2})
    if kind == "fish_table":
        sex = rng.choice(["female", "male"], n)
        return pd.DataFrame({"length_cm": length, "age": rng.integers(1, 60, n), "sex": sex})
    fish = rng.integers(0, n, n)
    days = pd.to_timedelta(365 * rng.integers(0, 9, n) + rng.integers(0, 12, n), "D")
    tags = [f"3DD{each:07X}" for each in fish]
    return pd.DataFrame(
        {"tag": tags, "date": pd.Timestamp(2001, 6, 15) + days, "length_cm": length[fish]}
    )


def as_typed(frame, rng, decimal):
    """The cells, with headers, units, dates and furniture in one of their usual forms."""
    columns, units = {}, {}
    for name, values in frame.items():
        header = rng.choice(HEADERS.get(name, [name]))
        if name == "length_cm":
            unit, place = rng.choice(["cm", "mm"]), rng.choice(["header", "row", "cells"])
            values = (values * (10 if unit == "mm" else 1)).map("{:g}".format)
            header = "FL" + f" ({unit})" * bool(place == "header")
            values += f" {unit}" * bool(place == "cells")
            units = {header: unit} if place == "row" else {}
        elif name == "date" and rng.random() < 0.3:
            columns |= {"Year": values.dt.year, "Month": values.dt.month, "Day": values.dt.day}
            continue
        elif name == "date":
            values = values.dt.strftime(
                str(rng.choice(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d-%b-%Y"]))
            )
        elif name == "sex":
            values = values.map(rng.choice([str.upper, str.title, lambda word: word[0]]))
        columns[header] = values.astype(str).str.replace(".", decimal)
    columns["Crew"] = "Lee, A"
    table = pd.DataFrame(columns).astype(str).iloc[:, rng.permutation(len(columns))]
    header, rows = list(table), table.to_numpy().tolist()
    for extra in (header, [""] * len(header), ["Total", *[""] * (len(header) - 1)]):
        if rng.random() < 0.3:
            rows.insert(int(rng.integers(1, len(rows) + 1)), extra)
    title = [["Survey of the lower river"], []] * bool(rng.random() < 0.3)
    return [*title, header, *[[units.get(name, "") for name in header]] * bool(units), *rows]


def written(frame, path, rng):
    suffix = rng.choice([".csv", ".csv", ".txt", ".xlsx", ".rds"])
    path, delimiter = path.with_suffix(suffix), rng.choice(list(",;\t|"))
    if suffix == ".rds":
        texts = {name: str for name in ("tag", "date", "sex") if name in frame}
        rdata.write_rds(
            path, frame.astype(texts).astype(dict.fromkeys(texts, object)).reset_index(drop=True)
        )
    elif suffix == ".xlsx":
        with pd.ExcelWriter(path) as book:
            pd.DataFrame(["Nets were set overnight."]).to_excel(book, sheet_name="Notes")
            pd.DataFrame(dict(enumerate(map(pd.Series, as_typed(frame, rng, "."))))).T.to_excel(
                book, sheet_name="Data", header=False, index=False
            )
    else:
        text, ending = io.StringIO(), rng.choice(["\n", "\r\n"])
        cells = as_typed(frame, rng, "," if delimiter == ";" else ".")
        csv.writer(text, delimiter=str(delimiter), lineterminator=str(ending)).writerows(cells)
        path.write_bytes(text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"])))
    return path


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(25))
def test_any_form_reads_back_the_same(kind, seed, tmp_path):
    rng = np.random.default_rng(seed)
    frame = made_up(kind, rng)
    pieces = [frame] if seed % 3 else [frame[:3], frame[3:]]
    paths = [written(piece, tmp_path / f"part{n}", rng) for n, piece in enumerate(pieces)]
    found = read_table(kind, paths, ReadOptions()).frame.reset_index(drop=True)
    pd.testing.assert_frame_equal(found, frame, check_dtype=False, check_like=True)


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.integers(1, 6)):
        start = int(rng.integers(len(content) + 1))
        stop = start + int(
            rng.choice([0, 1, 1, 5, 40, len(content)], p=[0.3, 0.25, 0.2, 0.1, 0.1, 0.05])
        )
        scraps = [b"", b'"', b",", b"\n", b";", b"-", b"9" * 30, b"1e999", b".", b" ", rng.bytes(3)]
        content[start:stop] = scraps[rng.integers(len(scraps))]
    return bytes(content)


@pytest.mark.parametrize("kind", [*KINDS, "mark"])
@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_file_gets_a_message(kind, seed, tmp_path):
    rng, refused = np.random.default_rng(seed), []
    if kind == "mark":
        kind, path = "tag_events", tmp_path / "fish.inp"
        path.write_text("glabel(1)=F;\n/* a */ 1010 3 0;\n0A.1 -1 2;\n1100\n 2 1;\n")
    else:
        path = written(made_up(kind, rng), tmp_path / "whole", rng)
    whole = path.read_bytes()
    for _ in range(20):
        path.write_bytes(damaged(whole, rng))
        with contextlib.suppress(InputError):
            refused.append(True)
            read_table(kind, path, ReadOptions(doubtful_rows=rng.choice([None, "leave_out"])))
            refused.pop()
    assert refused
