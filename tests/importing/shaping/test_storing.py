"""What an import leaves on the disk, and what it remembers."""

from pathlib import Path

import openpyxl
import pytest

import planner
from planner.exporting.scenario_workbook import scenario_workbook
from planner.importing.assembly import assemble
from planner.importing.formats.sources import open_files, open_path
from planner.importing.outcome import Choices
from planner.importing.shaping.shape import recalled
from tests import cases
from tests.importing.writing import clean_sheets, workbook

WEEK = "Who,What,Asked,Sent,Kind\nTaishun,Masks,{},1,A\nTaishun,Masks,2,1,A\nCangnan,Masks,9,1,B\n"
CHOICES = {"name": "Who", "item": "What", "quantity": "Asked", "sum": True, "where": {"Kind": "A"}}


def test_only_that_table_changes_and_the_old_file_is_kept(office):
    before = office.files()
    office.bring("District,Masks (t)\ntaishun,2\n")
    after = office.files()
    assert after.pop("demand.csv.bak") == before.pop("demand.csv")
    assert {name: after[name] for name in before} == before
    assert planner.check(office.scenario) == []
    scenario = planner.load(office.scenario)
    assert scenario.demand[["name", "lat", "Masks"]].values.tolist() == [["Taishun", 27.56, 2000]]
    assert scenario.replace(demand=cases.wenzhou().demand) == cases.wenzhou()


def test_a_dry_run_writes_nothing(office):
    before = office.files()
    assert office.bring(WEEK.format(5), **CHOICES, dry_run=True)["rows"] == 1
    assert office.files() == before


def test_next_weeks_file_is_read_as_the_last_was(office):
    office.bring(WEEK.format(5), **CHOICES)
    office.bring(WEEK.format(30))
    assert office.column("Masks") == {"Taishun": 32}


def test_the_choices_travel_with_a_downloaded_workbook(office):
    office.bring(WEEK.format(5), **CHOICES)
    tables = assemble(open_path(office.scenario), Choices()).tables
    again = assemble(open_files([("a.xlsx", scenario_workbook(tables))]), Choices())
    assert again.problems == []
    assert recalled(again.tables, "demand", ["Kind", "Who", "What", "Asked", "Sent"]).sum
    assert recalled(again.tables, "supply", ["Kind", "Who", "What", "Asked", "Sent"]) is None


def test_damaged_choices_are_forgotten(office):
    office.bring("name,Masks\nTaishun,1\n")
    kept = office.scenario / "remembered.csv"
    kept.write_text(kept.read_text().replace('""name"": ""name""', '""name"": 7'))
    office.bring("name,Masks\nTaishun,2\n")
    assert office.column("Masks") == {"Taishun": 2}


def test_a_workbook_keeps_its_other_sheets_and_names_stay_text(office):
    path = workbook(office.inbox / "a.xlsx", clean_sheets() | {"Notes": [["Ask the mayor"]]})
    file = office.file("name,lat,lon,Masks\n=1+1,27.5,120.1,3\n007,27.6,120.2,4\n")
    planner.import_table(file, path, "demand")
    book = openpyxl.load_workbook(path)
    assert (book["Notes"]["A1"].value, book["demand"]["A2"].data_type) == ("Ask the mayor", "s")
    assert planner.load(path).network.areas == ("=1+1", "007")
    planner.import_table(file, office.scenario, "demand")
    assert "\n=1+1" not in (office.scenario / "demand.csv").read_text()
    assert planner.load(office.scenario).network.areas == ("=1+1", "007")


def test_a_write_that_fails_halfway_is_undone(office, monkeypatch):
    def replace(source, target, real=Path.replace):
        if source.name == "new1":
            raise OSError(28, "No space left on device")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    error = office.refusal("name,Gloves\nTaishun,1\n")
    assert (error.code, error.values["reason"]) == (
        "scenario_not_writable",
        "No space left on device",
    )


def test_a_good_file_is_not_blamed_for_other_tables(office):
    (office.scenario / "capacity.csv").write_text("name,lat,lon,rent\nDC1,27.9,120.6,dear\n")
    assert office.bring("name,Masks\nTaishun,1\n")["problems"] == []


@pytest.mark.parametrize("choices", [{"sums": True}, {"sum": "yes"}])
def test_an_unknown_choice_is_a_type_error(office, choices):
    with pytest.raises(TypeError):
        office.bring("name,Masks\nTaishun,1\n", **choices)
