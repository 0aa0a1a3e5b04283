"""The program's own notes are stored in English, and shown in the reader's language."""

import pytest

from planner.library.records import author_in_words, note_in_words
from planner.text.catalogues import PSEUDO
from planner.text.language import speaking


@pytest.mark.parametrize(
    "note",
    [
        "Saved to adopt a plan",
        "Renamed from {Plan}",
        "Copied from revision 12 of {Plan}",
        "Restored revision 3",
        "Round 2 starts, after 1 day",
        "Round 3 starts, after 2.5 days",
        "Round 4 starts, after 1,200 days",
    ],
)
def test_our_own_notes_are_translated_and_the_names_in_them_are_not(note):
    assert note_in_words(note) == note
    with speaking(PSEUDO):
        assert note_in_words(note) != note
        assert ("{Plan}" in note_in_words(note)) == ("{Plan}" in note)


def test_what_people_typed_stays():
    with speaking(PSEUDO):
        assert [note_in_words("Plan"), author_in_words("Plan")] == ["Plan", "Plan"]
        assert author_in_words("Unnamed") != "Unnamed"
