"""A file reads the same for readers of every language, and ours are known again in any."""

import io

import openpyxl
import pytest

from planner import check
from planner.geography.gazetteer import countries, country_code, country_name
from planner.importing.assembly import assemble
from planner.importing.catalogue import EQUIPMENT, VEHICLES, equipment_named, vehicle_named
from planner.importing.examples import EXAMPLES
from planner.importing.formats.sources import open_files
from planner.importing.outcome import Choices
from planner.importing.shaping.api import import_file
from planner.text.catalogues import LANGUAGES, PSEUDO
from planner.text.language import speaking, tr


def workbook(*sheets: str) -> bytes:
    book = openpyxl.Workbook()
    for name in sheets:
        book.create_sheet(name).append(["name", 1])
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_catalogue_knows_its_entries_by_their_translated_names(code):
    with speaking(code):
        names = {name: tr(name) for name in (*EQUIPMENT, *VEHICLES)}
    assert {name: equipment_named(names[name]) for name in EQUIPMENT} == EQUIPMENT
    assert {name: vehicle_named(names[name]) for name in VEHICLES} == VEHICLES


@pytest.mark.parametrize("code", LANGUAGES)
def test_a_plan_in_any_language_is_not_taken_for_a_scenario(code, tmp_path):
    with speaking(code):
        sheets = [tr(name) for name in ("Summary", "Trips", "Deliveries", "Stock left", "Items")]
    (path := tmp_path / "plan.xlsx").write_bytes(workbook(*sheets))
    assert [problem.code for problem in check(path)] == ["plan_not_scenario"]


def test_a_sheet_is_chosen_by_one_label_in_every_language():
    label = 'Sheet "Monday" of a.xlsx'
    with speaking(PSEUDO):
        reading = assemble(open_files([("a.xlsx", workbook("Monday"))]), Choices({label: "supply"}))
        assert reading.sheets == {label: "supply"}
        assert reading.labelled[label].title != label


def test_an_import_is_told_in_the_readers_language_and_its_json_in_english(tmp_path):
    (file := tmp_path / "needs.csv").write_text("name,status,people\nA,open,1.5e3\nB,,20\n")
    choices = {"name": "name", "where": {"status": "open"}}
    arguments = file, EXAMPLES["wenzhou"].folder, "demand", choices
    options = {"sheet": None, "coordinates": None, "look_up": None, "today": None, "dry_run": True}
    english = import_file(*arguments, **options).to_json()
    assert english["left_out"] == {"status is not open": 1}
    with speaking(PSEUDO):
        result = import_file(*arguments, **options)
        assert result.to_json() == english
        assert result.sentences()[0] == "1 ŕóŵ ĺéƒţ óúţ: status íš ñóţ open."


@pytest.mark.parametrize(
    ("code", "name"), [("en", "Germany"), ("zh", "德国"), ("fr", "Allemagne"), ("es", "Alemania")]
)
def test_countries_are_named_in_the_readers_language_and_known_in_any(code, name):
    with speaking(code):
        assert country_name("DE") == countries()["DE"] == name
    assert country_code(name) == country_code("deu") == "DE"
