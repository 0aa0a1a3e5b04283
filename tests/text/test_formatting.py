import pytest

from planner.text import formatting


@pytest.mark.parametrize(
    ("share", "words"),
    [(0, "0%"), (1e-7, "under 0.001%"), (0.00123, "0.12%"), (0.9999, "99.9%"), (1, "100%")],
)
def test_a_share_never_rounds_to_all_or_nothing(share, words):
    assert formatting.percent(share) == words
