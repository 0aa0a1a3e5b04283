"""Spellings that differ only in apostrophes, dashes, spaces or Unicode form are one name."""

import pytest

from planner.scenario.names import Names, match_key


@pytest.mark.parametrize(
    "spellings",
    [
        ["Rui'an", "Rui\u2019an", "RUI\u02bcAN", "Rui\xb4an", "Rui`an", "Ruian", "Rui\uff07an"],
        ["Homa Bay", "Homa-Bay", "Homa \u2013 Bay", "Homa\xa0Bay", "HomaBay", "Homa\u200dBay"],
        ["S\xe3o Tom\xe9", "Sa\u0303o Tome\u0301"],
        ["DC1", "DC 1", "DC-1", "\uff24\uff23\uff11"],
        ["Ward 1-2", "Ward 1 \u2212 2"],
    ],
)
def test_these_are_one_name(spellings):
    assert len(set(map(match_key, spellings))) == 1


@pytest.mark.parametrize(
    "names", [("Ward 1-2", "Ward 12"), ("Para", "Par\xe1"), ("1.5 t", "15 t"), ("-", "'")]
)
def test_these_are_two(names):
    assert match_key(names[0]) != match_key(names[1])


def test_of_two_alike_names_only_the_exact_one_is_found():
    names = Names(["Xi'an", "Xian", "Homa Bay"])
    found = [names.find(name) for name in ("XIAN", "xi'an", "Xi-an", "homa-bay", "Kisumu")]
    assert found == ["Xian", "Xi'an", None, "Homa Bay", None]
