"""The answers that the mapping step gives to the reader."""

import pytest

from planner.importing.assembly import assemble
from planner.importing.formats.sources import open_files
from planner.importing.outcome import Choices
from planner.importing.tables.columns import LEAVE_OUT, NEW_ITEM
from tests import cases
from tests.importing.writing import clean_sheets, places, with_demand, workbook


def read_demand(text, encoding="utf-8", code_page=None, decimal_mark=None, **columns):
    choices = Choices({}, {("demand", name): to for name, to in columns.items()}, decimal_mark)
    return assemble(open_files(with_demand(text.encode(encoding)), code_page), choices)


def test_unknown_columns_stop_the_import_until_each_is_answered():
    text = "name,Maks (t),Gloves (boxes),Beds,lat,lon\nTaishun,2,30,400,27.5,119.7\n"
    reading = read_demand(text)
    assert not reading.is_complete
    assert [match.target for _, match in reading.undecided] == ["Masks", None, None]
    answers = {"Maks (t)": "Masks", "Gloves (boxes)": NEW_ITEM, "Beds": LEAVE_OUT}
    network = read_demand(text, **answers).scenario.network
    assert (network.items[2], network.units[2]) == ("Gloves", "boxes")
    assert network.need.tolist() == [[2000, 0, 30]]


def test_an_item_in_a_long_table_can_be_mapped():
    text = "name,lat,lon,item,quantity\nTaishun,27.5,119.7,N95,5\n"
    assert read_demand(text).scenario is None
    assert read_demand(text, N95="Masks").scenario.network.need.tolist() == [[5, 0]]


@pytest.mark.parametrize(("mark", "need"), [(".", 1234), (",", 1.234)])
def test_the_user_can_settle_the_decimal_mark(mark, need):
    text = "name;lat;lon;Masks\nTaishun;28;120;1,234\n"
    assert read_demand(text).doubts_decimal_mark
    assert read_demand(text, decimal_mark=mark).scenario.network.need[0, 0] == need


def test_the_user_can_settle_the_code_page():
    reading = read_demand("name,lat,lon,Masks\nMěsto,28,120,1\n", "cp1250", code_page="cp1250")
    assert (reading.scenario.network.areas, reading.problems) == (("Město",), [])


def test_a_faulty_cell_stays_faulty_in_the_draft_and_shows_its_unit():
    reading = read_demand("name;Masks (t);Protective clothing\nTaishun;1.234;2.345\n")
    assert reading.is_complete
    assert reading.tables["demand"].iloc[0, 1:3].tolist() == ["1.234 (t)", "2.345 ?"]


def test_the_user_can_say_which_sheet_holds_a_table(tmp_path):
    sheets = clean_sheets()
    sheets["Monday"] = sheets.pop("supply")
    sources = open_files([("a.xlsx", workbook(tmp_path / "a.xlsx", sheets).read_bytes())])
    assert places(assemble(sources, Choices()).problems) == [("supply", None, None)]
    chosen = Choices({'Sheet "Monday" of a.xlsx': "supply"})
    assert assemble(sources, chosen).scenario == cases.wenzhou()
