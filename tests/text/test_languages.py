from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.scenario.closures import Closure
from planner.text import formatting
from planner.text.catalogues import LANGUAGES
from planner.text.language import best_language, in_language, language, speaking, tr, trn
from planner.text.typed_numbers import typed_number
from tools.messages import faults_of


@pytest.mark.parametrize(
    ("code", "texts"),
    [
        (
            "zh",
            ["1,234.5", "1.26亿", "23.5万", "12%", "A、B和C", "2027年3月5日 07:30", "0 盒", "2 盒"],
        ),
        (
            "fr",
            [
                "1 234,5",
                "126,3 millions",
                "234 567",
                "12 %",
                "A, B et C",
                "5 mars 2027, 07:30",
                "0 boîte",
                "2 boîtes",
            ],
        ),
        (
            "es",
            [
                "1.234,5",
                "126,3 millones",
                "234.567",
                "12 %",
                "A, B y C",
                "5 mar 2027, 07:30",
                "0 cajas",
                "2 cajas",
            ],
        ),
    ],
)
def test_numbers_lists_dates_and_plurals_follow_the_language(code, texts):
    with speaking(code):
        written = [
            formatting.significant(1234.5),
            *map(formatting.rounded, (126_336_624, 234_567)),
            formatting.percent(0.123),
            formatting.listed("ABC"),
            formatting.date_and_time(datetime(2027, 3, 5, 7, 30)),
            *(formatting.quantity(count, "box") for count in (0, 2)),
        ]
    assert [" ".join(text.split()) for text in written] == texts


@pytest.mark.parametrize(
    ("typed", "with_point", "with_comma"),
    [
        ("1.500", 1.5, 1500),
        ("1,500", 1500, 1.5),
        ("27,5", 27.5, 27.5),
        ("1 500", 1500, 1500),
        ("1.5万", 15_000, 15_000),
        ("２亿", 2e8, 2e8),
        ("5 t", None, None),
    ],
)
def test_typing_follows_the_language(typed, with_point, with_comma):
    read = {code: in_language(typed_number, code)(typed) for code in LANGUAGES}
    assert read == {"en": with_point, "zh": with_point, "fr": with_comma, "es": with_comma}


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.integers(0, 10**13), st.integers(0, 9), st.sampled_from(list(LANGUAGES)))
def test_a_cell_reads_back_as_it_is_shown(digits, decimals, code):
    with speaking(code):
        assert typed_number(formatting.in_full(value := digits / 10**decimals)) == value


def test_a_users_braces_are_not_values_and_threads_keep_their_own_language():
    with speaking("fr"), ThreadPoolExecutor(1) as pool:
        assert tr("Revision {number}", number="{x}") == "Révision {x}"
        assert trn("{count} day", "{count} days", 1.5) == "1,5 jour"
        assert pool.submit(in_language(language)).result() == "fr"
    assert language() == "en"


def test_the_first_language_that_we_have_is_taken():
    assert best_language(["de-CH", " zh-Hant-TW;q=0.8", "fr"]) == "zh"
    assert best_language(["", "../fr", "de"]) is None


@pytest.mark.parametrize(
    "text", ["", "**区**", "**{areas}**", "**{area}** {", "{area}", "**{area}。**好"]
)
def test_a_translation_that_does_not_fit_is_found(text):
    assert list(faults_of(("**{area}**",), (text,)))


@pytest.mark.parametrize(
    ("name", "french"),
    [
        ("Bridge on RN1, 5 km from Moroni", "Pont sur RN1, à 5 km de Moroni"),
        ("Ferry at Moroni", "Bac à Moroni"),
        ("The old ford", "The old ford"),
    ],
)
def test_a_closure_is_stored_in_english_and_read_in_any_language(name, french):
    assert Closure(0, 0, name).label == name
    with speaking("fr"):
        assert Closure(0, 0, name).label == french
