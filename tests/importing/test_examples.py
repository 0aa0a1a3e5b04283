import pytest

from planner.importing.examples import EXAMPLES, load_example, source_notes
from tests.cases import tiny


@pytest.mark.parametrize("key", EXAMPLES)
def test_source_notes_go_with_the_data_and_not_the_title(key):
    example = load_example(key)
    notes = source_notes(example)
    assert len(notes) > 200 and notes in EXAMPLES[key].notes
    assert source_notes(example.replace(name="Ours")) == notes
    assert source_notes(tiny(name=example.name)) == ""


def test_a_changed_copy_does_not_claim_the_sources_figures():
    example = load_example("wenzhou")
    for change in ({"supply": example.supply.assign(Masks=7)}, {"coverage_radius_km": 77}):
        notes = source_notes(example.replace(**change))
        assert "changed copy" in notes and "paper" not in notes
