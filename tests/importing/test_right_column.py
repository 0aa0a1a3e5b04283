"""Each column is taken for what it is, and a message blames what is really wrong."""

import pytest

from planner.cli import main
from planner.importing import check, load
from planner.importing.assembly import assemble
from planner.importing.formats.sources import open_path
from planner.importing.outcome import Choices
from planner.importing.vocabulary import LONG_QUANTITY
from tests.importing.writing import clean_sheets, folder, only_error, places, workbook


def two_rows(headers, first, second):
    return f"{headers},lat,lon,Masks\n{first},27.5,120.1,1\n{second},27.6,120.2,2\n"


@pytest.mark.parametrize(
    ("headers", "first", "second"),
    [
        ("Adm1_name,Adm2_name,Adm3_name", "W,X,A", "W,X,B"),
        ("admin2Name_fr,admin1Name_fr", "A,X", "B,Y"),
        ("District,Health facility", "X,A", "Y,B"),
        ("County,Hospital name,Facility type", "X,A,Level 2", "Y,B,Level 3"),
        ("Region,Ward", "X,A", "X,B"),
        ("District,Nearest hospital", "A,X", "B,Y"),
        ("Warehouse,District", "X,A", "Y,B"),
        ("name,Clinic", "A,X", "B,Y"),
    ],
)
def test_the_finest_column_names_the_rows(headers, first, second, tmp_path):
    scenario = load(folder(tmp_path, demand=two_rows(headers, first, second)))
    assert scenario.network.areas == ("A", "B")
    assert scenario.warnings


def test_a_reserve_is_named_by_its_store(tmp_path):
    supply = "Town,Medical store,lat,lon,Masks,Light\nX,A,27.5,120.1,1,1\n"
    assert load(folder(tmp_path, supply=supply)).network.reserves == ("A",)


def test_a_column_of_people_does_not_hide_a_duplicate(tmp_path):
    demand = two_rows("District,Focal point", "A,One", "A,Other")
    assert only_error(folder(tmp_path, demand=demand)).code == "duplicate_name"


@pytest.mark.parametrize("item_header", ["material", "insumo"])
def test_a_ledger_asks_for_its_quantity(item_header, tmp_path):
    rows = "Masks;A;27,5;120,1;100\nMasks;B;27,6;120,2;300\nProtective clothing;B;27,6;120,2;5"
    path = folder(tmp_path, demand=f"{item_header};destino;lat;lon;saldo\n{rows}")
    reading = assemble(open_path(path), Choices())
    assert [p.code for p in reading.problems] == ["quantity_not_found", "column_assumed"]
    assert [match.header for _, match in reading.undecided] == ["saldo"]
    reading = assemble(open_path(path), Choices(columns={("demand", "saldo"): LONG_QUANTITY}))
    assert reading.scenario.network.need.tolist() == [[100, 0], [300, 5]]


def test_a_long_table_gathers_spellings_of_one_place(tmp_path):
    header = "name,lat,lon,item,quantity\nXi'an,27.5,120.1,Masks,1\n"
    path = folder(tmp_path, demand=header + "Xi’an,27.5,120.1,Protective clothing,2")
    assert load(path).network.need.tolist() == [[1, 2]]
    path = folder(tmp_path, demand=header + "Xian,27.9,120.4,Masks,2")
    assert load(path).network.areas == ("Xi'an", "Xian")


@pytest.mark.parametrize(
    "roads",
    [
        "FROM_ID,TO_ID,DIST_KM\nDC1,Taishun,120",
        "InputID,TargetID,Distance\nDC1,Taishun,120",
        "distance,DestinationName,name\n120,Taishun,DC1",
        "from_id,from_name,to_id,to_name,km\n1,DC1,2,Taishun,120",
        "from,from_id,to,km\nDC1,1,Taishun,120",
    ],
)
def test_routers_headers_give_the_ends_of_a_road(roads, tmp_path):
    distances = load(folder(tmp_path, distances=roads)).distances
    assert distances[["from", "to", "km"]].to_numpy().tolist() == [["DC1", "Taishun", 120]]


@pytest.mark.parametrize(
    "cell", ["27.5 120.1 1131.0 4.8", "27.5 120.1 -3", "POINT (120.1 27.5)", "27.5 120.1"]
)
def test_a_position_in_one_cell(cell, tmp_path):
    demand = load(folder(tmp_path, demand=f"name,GPS,Masks\nA,{cell},1")).demand
    assert (demand["lat"][0], demand["lon"][0]) == (27.5, 120.1)


def test_a_cell_that_is_no_position_is_quoted_whole(tmp_path):
    error = only_error(folder(tmp_path, demand='name,GPS,Masks\nA,"near the school, north",1'))
    assert (error.code, error.values["cell"]) == ("not_coordinates", "near the school, north")


def test_a_row_that_is_mostly_hashtags_is_skipped(tmp_path):
    demand = "District,North,East,Masks\n#adm2+name,#geo+lat,geo+lon,#indicator\nA,27.5,120.1,7"
    scenario = load(folder(tmp_path, demand=demand))
    assert (scenario.demand["lon"].tolist(), scenario.warnings) == ([120.1], ())


@pytest.mark.parametrize("headers", [("Masks_5/14", "Masks_6/10"), ("2020", "2021")])
def test_unknown_headers_are_listed(headers, tmp_path):
    problems = check(folder(tmp_path, demand="State,{},{}\nA,1,2".format(*headers)))
    words = " ".join(map(str, problems))
    assert "no header row" not in words
    assert all(f'"{header}"' in words for header in headers)


def test_a_file_named_after_a_table_gives_its_first_sheet(tmp_path):
    path, rows = folder(tmp_path, demand=None), clean_sheets()["demand"]
    workbook(path / "demand.xlsx", {"Notes": [["x"]], "Sheet1": rows, "combined": rows[:2]})
    scenario = load(path)
    assert len(scenario.network.areas) == len(rows) - 1
    assert {warning.code for warning in scenario.warnings} == {"sheet_assumed", "sheet_not_used"}


def test_a_whole_scenario_is_not_taken_for_the_table_in_its_name(tmp_path):
    sheets = {"Workings": [["a", "b"], [1, 2]], **clean_sheets()}
    del sheets["capacity"]
    assert load(workbook(tmp_path / "centers.xlsx", sheets)).network.centers == ()


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Pack size", "Box of 50"), ("Status", "OK"), ("Expiry date", "May"), ("Notes", "expired")],
)
def test_a_column_that_changes_the_amounts_says_so(header, cell, tmp_path):
    supply = f"name,lat,lon,Masks,Protective clothing,Light,Medium,Heavy,{header}\n"
    (warning,) = check(folder(tmp_path, supply=f"{supply}A,27.5,120.1,1,1,1,1,1,{cell}"))
    assert (warning.code, warning.column) == ("column_changes_amounts", header)


def test_a_rank_is_warned_of_once(tmp_path):
    rows = "".join(f"\n{name},27.5,120.1,{rank},1" for rank, name in enumerate("ABC", 1))
    for header in ("priority", "Priority (1 = highest)"):
        (warning,) = check(folder(tmp_path, demand=f"name,lat,lon,{header},Masks{rows}"))
        assert "a higher number counts more" in warning.message


@pytest.mark.parametrize("settings", ["setting\nfairness", "setting,notes\nfairness,high"])
def test_settings_need_a_value_column(settings, tmp_path):
    assert places(check(folder(tmp_path, settings=settings))) == [("settings", None, "value")]


@pytest.mark.parametrize("command", ["check", "solve"])
def test_repeats_are_folded(command, tmp_path, capsys):
    rows = "".join(f"\nN{number},27.5,120.1,many" for number in range(400))
    assert main([command, str(folder(tmp_path, demand=f"name,lat,lon,Masks{rows}"))]) == 2
    lines = "".join(capsys.readouterr()).splitlines()
    assert len(lines) < 8
    assert any("399 more of this kind" in line for line in lines)


def test_a_ledger_of_other_items_is_still_a_ledger(tmp_path):
    demand = "material;saida;requisitante;saldo\nLuva;19/03/2020;A;9\nLuva;20/03/2020;B;4"
    reading = assemble(open_path(folder(tmp_path, demand=demand)), Choices())
    assert reading.tables["demand"]["name"].tolist() == ["A", "B"]
    assert {"quantity_not_found", "unknown_item"} <= {p.code for p in reading.problems}
