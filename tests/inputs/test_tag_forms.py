"""One tag is one fish in any form, and two tags are never one."""

import numpy as np
import pandas as pd
import pytest


def bits(country, number, flags=0x8000):
    return flags << 48 | country << 38 | number


FORMS = {
    "decimal": lambda c, n: f"{c:03}{n:012}",
    "decimal, as a number": lambda c, n: f"{c}{n:012}",
    "dotted decimal": lambda c, n: f"{c:03}.{n:012}",
    "spaced decimal": lambda c, n: f"{c:03} {n:012}",
    "flagged decimal": lambda c, n: f"A 0000 0 {c:03}_{n:012}",
    "sixteen digits": lambda c, n: f"{c:04}{n:012}",
    "dotted hexadecimal": lambda c, n: f"{c:03X}.{n:010X}",
    "unpadded hexadecimal": lambda c, n: f"{c:X}.{n:010X}",
    "lower case": lambda c, n: f"{c:03x}{n:010x}",
    "64 bits": lambda c, n: f"{bits(c, n):016X}",
    "64 bits, with data": lambda c, n: f"0x{bits(c, n, 0x8001):016x}",
    "64 bits, backward": lambda c, n: f"{int(f'{bits(c, n):064b}'[::-1], 2):016X}",
    "64 bits, bytes backward": lambda c, n: bits(c, n).to_bytes(8, "little").hex(),
    "64 bits in decimal": lambda c, n: str(bits(c, n)),
    "after the kind of tag": lambda c, n: f"FDX-B {c:03}{n:012}",
    "after a reader's mark": lambda c, n: f"LA {c:03X}.{n:010X}",
    "before the side": lambda c, n: f"{c:03}.{n:012} L",
    "with decimals": lambda c, n: f"{c:03}{n:012}.00",
    "hexadecimal number": lambda c, n: f"{n:010X}",
    "decimal number": lambda c, n: f"{n:012}",
}


def same_fish(table, truth):
    return pd.factorize(table.frame.tag)[0].tolist() == pd.factorize(truth.fish)[0].tolist()


@pytest.mark.parametrize("seed", range(30))
def test_any_mixture_of_forms_gives_the_true_fish(seed, survey, read_frame):
    rng = np.random.default_rng(seed)
    table, truth = survey(rng)
    countries = rng.choice(rng.choice([36, 124, 840, 900, 982, 985, 989, 999], 2), 600).tolist()
    numbers = rng.integers(2**28, 2**38, 600).tolist()
    if seed % 2:  # as a box of tags is numbered
        numbers = [numbers[0] // 2 + n for n in range(600)]
    forms = rng.choice(list(FORMS), 2 + seed % 5, replace=False)
    table["tag"] = [FORMS[rng.choice(forms)](countries[f], numbers[f]) for f in truth.fish]
    found = read_frame(table)
    assert same_fish(found, truth), forms
    assert not found.reading.bars


def test_forms_that_were_worked_out_apart_from_the_code(read):
    """985 is 3D9, and 120,009,737,575 is 1BF1234567."""
    tags = ["985.120009737575", "3D9.1BF1234567", "8000F65BF1234567", "1BF1234567", "1BF1234568"]
    frame = read("tag_events", "tag,year\n" + "".join(f"{t},2010\n" for t in tags)).frame
    assert pd.factorize(frame.tag)[0].tolist() == [0, 0, 0, 0, 1]


def test_a_form_that_is_not_known_is_named(survey, rng, read_frame):
    table, _ = survey(rng)
    octal = table.tag.map(lambda code: f"{int(code):o}")
    (note,) = read_frame(table.assign(tag=octal.mask(table.index % 2 == 1, table.tag))).notes
    assert "are read as different tags" in note


def test_one_number_under_two_prefixes_is_two_tags(read):
    tags = ["3D9.1BF1234567", "3DD.1BF1234567", "1BF1234567", "989120009737575"]
    frame = read("tag_events", "tag,year\n" + "".join(f"{t},2010\n" for t in tags)).frame
    assert pd.factorize(frame.tag)[0].tolist() == [0, 1, 2, 1]


def test_forms_meet_across_columns_and_a_copy_is_no_second_tag(read):
    rows = "3D9.1BF1234567,,2010\n,985120009737575,2011\n3D9.1BF1234568,,2011\n"
    assert read("tag_events", f"PIT,Recap PIT,Year\n{rows}").frame.tag.nunique() == 2
    both = "HEX Tag ID,DEC Tag ID,Year\n3D9.1BF1234567,985.120009737575,2010\n"
    assert list(read("tag_events", both).frame) == ["tag", "date"]


@pytest.fixture
def shortened(survey, rng):
    table, truth = survey(rng)
    is_short = rng.random(len(table)) < 0.3
    return table.assign(tag=table.tag.mask(is_short, table.tag.str[-7:])), truth


def test_the_end_of_a_code_is_its_tag_if_the_lengths_agree(shortened, read_frame):
    table, truth = shortened
    found = read_frame(table)
    assert same_fish(found, truth)
    assert "lengths agree" in " ".join(found.notes)
    assert not same_fish(read_frame(table, similar_tags="separate"), truth)


def test_without_lengths_the_user_is_asked(shortened, read_frame):
    table, truth = shortened
    table = table.drop(columns="length_cm")
    assert "`similar_tags: same`" in read_frame(table).reading.bars[0]
    chosen = read_frame(table, similar_tags="same")
    assert same_fish(chosen, truth)
    assert not chosen.reading.bars


@pytest.mark.parametrize(
    "code", [lambda f: f"{f + 900}", lambda f: f"{'A' * (f % 2)}{f // 2 + 100}"]
)
def test_series_that_share_their_numbers_stay_apart(code, survey, rng, read_frame):
    table, truth = survey(rng)
    found = read_frame(table.assign(tag=truth.fish.map(code)))
    assert same_fish(found, truth)
    assert not found.notes


def test_two_forms_that_never_share_a_day_are_questioned(survey, rng, read_frame):
    table, truth = survey(rng)
    octal = table.tag.map(lambda tag: f"{int(tag):o}")
    by_crew = table.assign(tag=table.tag.mask(table.date.dt.day % 2 == 0, octal))
    assert "never on the same day" in read_frame(by_crew).reading.bars[0]
    by_fish = table.assign(tag=table.tag.mask(truth.fish % 2 == 0, octal))
    assert not read_frame(by_fish).reading.bars
