import re

import numpy as np
import pandas as pd
import pytest

from sturgeon_core.inputs.tables import ReadOptions, read_table


@pytest.fixture
def read(tmp_path):
    def write_and_read(kind, text, name="table.csv", encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return read_table(kind, tmp_path / name, ReadOptions(**options))

    return write_and_read


@pytest.fixture
def read_frame(read):
    """Save a frame as CSV, and read it."""

    def save_and_read(frame, kind="tag_events", **options):
        return read(kind, frame.to_csv(index=False), **options)

    return save_and_read


@pytest.fixture
def answered(read_frame):
    """The table as read after the settings that its one question spells out."""

    def follow_the_question(rows, meaning="capture"):
        (question,) = read_frame(rows).reading.bars
        question = question.replace("MEANING", meaning)
        mapping = re.findall(r"`(\w+)=([^`]+)` to `tag_events_columns`", question)
        recodings = re.findall(r"`tag_events_recode: ([^`=]+)=([^`]+)`", question)
        table = read_frame(rows, columns=dict(mapping), recode=dict(recodings))
        assert not table.reading.bars
        return table

    return follow_the_question


@pytest.fixture
def survey():
    """Eight years of captures from 600 fish that neither die nor leave. `fish` is the truth."""

    def simulate(rng, killed_share=0.0):
        length_cm = rng.uniform(60, 220, 600)
        is_alive = np.ones(600, bool)
        years = []
        for year in range(2010, 2018):
            fish = np.flatnonzero(is_alive & (rng.random(600) < 0.2))
            is_killed = rng.random(len(fish)) < killed_share
            is_alive[fish[is_killed]] = False
            days = pd.to_timedelta(rng.integers(0, 20, len(fish)), "D")
            caught = {
                "fish": fish,
                "date": pd.Timestamp(year, 6, 1) + days,
                "length_cm": (length_cm[fish] + 2 * (year - 2010)).round(),
                "is_killed": is_killed,
            }
            years.append(pd.DataFrame(caught))
        truth = pd.concat(years).sort_values("date", kind="stable").reset_index(drop=True)
        codes = rng.choice(10**9, 600, replace=False) + 985_120_000_000_000
        table = truth[["date", "length_cm"]].assign(tag=codes[truth.fish].astype(str))
        return table, truth

    return simulate
