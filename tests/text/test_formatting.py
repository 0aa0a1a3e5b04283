from datetime import datetime, timedelta, timezone
from functools import partial

import numpy as np
import pytest

from planner.text import formatting

MOMENT = datetime(2026, 9, 5, 14, 30, tzinfo=timezone(timedelta(hours=8)))


@pytest.mark.parametrize(
    ("share", "words"),
    [(0, "0%"), (1e-7, "under 0.001%"), (0.00123, "0.12%"), (0.9999, "99.9%"), (1, "100%")],
)
def test_a_share_never_rounds_to_all_or_nothing(share, words):
    assert formatting.percent(share) == words


@pytest.mark.parametrize(
    ("word", "arguments", "text"),
    [
        ("number", (1234567.5,), "1,234,568"),
        ("number", (2.675, 2), "2.67"),  # the float lies just below 2.675
        ("number", (-0.0,), "0"),
        ("number", (np.int64(1200),), "1,200"),
        ("number", (2.0**100,), "1,267,650,600,228,229,401,496,703,205,376"),
        ("number", (np.inf,), "inf"),
        ("significant", (1250.5,), "1,250.5"),
        ("significant", (0.000001,), "0.000001"),
        ("significant", (1.5e300,), "1.5E300"),
        ("amount", (12.46,), "12.5"),
        ("amount", (0.001234,), "0.00123"),
        ("amount", (99.97,), "100"),
        ("rounded", (126_336_624,), "126.3 million"),
        ("rounded", (3e9,), "3.00 billion"),
        ("rounded", (999_999,), "999,999"),
        ("money", (400, ""), "400"),
        ("duration", (2.5,), "2 h 30 min"),
        ("days", (np.float64(1),), "1 day"),
        ("days", (0,), "0 days"),
        ("days", (1200,), "1,200 days"),
        ("listed", ([],), ""),
        ("listed", (["{0}", "{1}", "{"],), "{0}, {1} and {"),
        ("listed", ("ABCDEF",), "A, B, C and 3 more"),
        ("alternatives", ("ABC",), "A, B or C"),
        ("date_and_time", (MOMENT,), "5 Sep 2026, 14:30"),
        ("timestamp", (MOMENT,), "2026-09-05 14:30 (UTC+0800)"),
    ],
)
def test_figures_read_as_an_official_writes_them(word, arguments, text):
    assert getattr(formatting, word)(*arguments) == text


@pytest.mark.parametrize(
    ("values", "write", "texts"),
    [
        ((88.81e6, 88.79e6), formatting.rounded, ["88.81 million", "88.79 million"]),
        ((88_800_001, 88_800_002), formatting.rounded, ["88,800,001", "88,800,002"]),
        ((2e6, 3e6), formatting.rounded, ["2.00 million", "3.00 million"]),
        ((400.2, 400.4), partial(formatting.money, currency="KES"), ["400.2 KES", "400.4 KES"]),
        ((12.51, 12.52, 9), formatting.amount, ["12.51", "12.52", "9"]),
        ((0.801, 0.804), formatting.percent, ["80.1%", "80.4%"]),
        ((0.99991, 0.99998, 1), formatting.percent, ["99.991%", "99.998%", "100%"]),
        ((0, 1e-7, 2e-7), formatting.percent, ["0%", "0.00001%", "0.00002%"]),
        ((100.5 - 1e-13, 100.5 + 1e-13), formatting.amount, ["100", "100"]),
    ],
)
def test_figures_read_differently_exactly_where_they_differ(values, write, texts):
    assert formatting.apart(*values, write=write) == texts


@pytest.mark.parametrize(
    ("parts", "texts"),
    [
        ((1, 1, 1), ["33.4%", "33.3%", "33.3%"]),
        ((9830, 170), ["98.3%", "1.7%"]),
        ((99_999, 1), ["99.9%", "0.001%"]),
        ((5,), ["100%"]),
        ((), []),
    ],
)
def test_shares_of_a_whole_add_up_and_none_rounds_away(parts, texts):
    assert formatting.percentages(parts) == texts
