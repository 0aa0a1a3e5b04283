"""Every code is documented, and an example gives it with all the values that its words need."""

import io
import json
import pickle
import zipfile
from dataclasses import asdict
from datetime import date

import openpyxl
import pandas as pd
import pytest

from planner import Problem, ScenarioError, import_table, load, measure_roads
from planner.geography.roads.network import store_folder
from planner.importing import check, sheet
from planner.importing.assembly import assemble
from planner.importing.formats.sources import open_files
from planner.importing.messages import FileCheck
from planner.importing.outcome import Choices
from planner.importing.tables.columns import NEW_ITEM
from planner.scenario import check_tables
from planner.scenario.messages import Check
from tests import cases
from tests.geography.roads import maps
from tests.importing.test_docs import table_under
from tests.importing.writing import clean_text, folder, with_demand

FIXTURES = cases.ROOT / "tests" / "importing" / "fixtures"
KINDS = {kind.code: kind for kind in (*Check, *FileCheck)}


def zipped(*names):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name in names:
            archive.writestr(name, "x")
    return content.getvalue()


def book(*rows, titles=("demand",), merge=None, last_format=None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title in titles:
        page = workbook.create_sheet(title)
        for row in rows:
            page.append(row)
        if last_format:
            page.cell(page.max_row, page.max_column).number_format = last_format
        if merge:
            page.merge_cells(merge)
    workbook.save(content := io.BytesIO())
    return content.getvalue()


def need(cell, **options):
    return {"demand": book(["name", "Masks"], ["A", cell], **options)}


def many(header, count):
    return header + "".join(f"\nN{number},1,1,1" for number in range(count))


def fleet_with(column, cell):
    header, *rows = clean_text("vehicles").splitlines()
    return "\n".join([f"{header},{column}", *(f"{row},{cell}" for row in rows)])


PLACES = "name,lat,lon,Masks\nA,27.5,120.1,1\nB,27.6,120.2,2\n"
FLEET = "vehicle,load_kg,cost_per_km,speed_kmh\n"
TOURS = "setting,value\ndelivery,tours\n"
ROADS, TIMED = "from,to,km\n", "from,to,km,hours\n"
PROMISES = "area,item,at_least,at_most\n"
LONG = "name,item,quantity\n"

# The files that replace Wenzhou's, or join them.
# fmt: off
IN_A_FOLDER = {
    "not_an_area": {"on_hand": "name,Masks\nAtlantis,5"},
    "not_an_item": {"promises": PROMISES + "Taishun,Soap,1,2"},
    "duplicate_promise": {"promises": PROMISES + "Taishun,Masks,1,\nTaishun,masks,,2"},
    "promise_contradicts_itself": {"promises": PROMISES + "Taishun,Masks,3,2"},
    "promise_above_need": {"promises": PROMISES + "Taishun,Masks,1e9,"},
    "on_hand_not_used": {"on_hand": "name,Masks\nTaishun,5"},
    "empty_cell": {"vehicles": FLEET + "Van,,1,1"},
    "not_a_choice": {"capacity": "name,status\nA,maybe"},
    "not_a_number": {"settings": "setting,value\nfairness,{0}"},
    "not_a_finite_number": {"demand": "name,Masks\nA,1e999"},
    "not_a_whole_number": {"settings": "setting,value\nmax_centers,1.5"},
    "negative_number": {"demand": "name,Masks\nA,-1"},
    "zero_not_allowed": {"vehicles": FLEET + "Van,0,1,1"},
    "out_of_range": {"demand": "name,lat,lon\nA,120,27"},
    "missing_table": {"demand": None},
    "empty_table": {"demand": "name,Masks"},
    "unknown_column": {"demand": "name,Maks\nA,1"},
    "missing_column": {"vehicles": "vehicle,load_kg\nVan,1"},
    "duplicate_column": {"demand": "name,Masks,masks\nA,1,2"},
    "duplicate_name": {"demand": "name,Masks\nA,1\na,2"},
    "reserved_name": {"items": "item,unit\nRent,kg"},
    "unknown_setting": {"settings": "setting,value\nzzz,1"},
    "newer_format": {"settings": "setting,value\nformat_version,99"},
    "too_many_rows": {"vehicles": many(FLEET, 21)},
    "scenario_too_large": {"vehicles": many(FLEET, 20), "supply": many("name,lat,lon,Masks", 250),
                           "capacity": many("name,lat,lon,Masks", 250),
                           "demand": many("name,lat,lon,Masks", 250)},
    "half_coordinates": {"demand": "name,lat\nA,27"},
    "leg_without_length": {"demand": "name,Masks\nA,1"},
    "conflicting_roads": {"distances": "from,to,km\nDC1,Taishun,1\nDC1,Taishun,2"},
    "conflicting_hours": {"distances": "from,to,km,hours\nDC1,Taishun,1,1\nDC1,Taishun,1,2"},
    "unknown_center": {"center_vehicles": "name\nDC3"},
    "no_way_in": {"settings": TOURS, "demand": "name,Masks\nA,1\nB,1\nC,1"},
    "no_way_home": {"settings": TOURS, "demand": "name,Masks\nA,1",
                    "distances": "from,to,km\nDC1,A,1"},
    "no_bypass_road": {"settings": TOURS + "bypass_centers,yes", "demand": "name,Masks\nA,1",
                       "distances": "from,to,km\nDC1,A,1"},
    "bypass_forced": {"capacity": None, "settings": "setting,value\nbypass_centers,no"},
    "capacity_not_found": {"capacity": None, "zzz": PLACES},
    "item_too_bulky": {"items": "item,unit,m3_per_unit\nMasks,box,9\nProtective clothing,kg,0",
                       "vehicles": fleet_with("load_m3", 8)},
    "no_item_volume": {"vehicles": fleet_with("load_m3", 8)},
    "no_cargo_space": {"items": "item,m3_per_unit\nMasks,1\nProtective clothing,1"},
    "tours_only": {"vehicles": fleet_with("max_loads", 2)},
    "no_vehicle_visits_areas": {"settings": TOURS, "vehicles": fleet_with("visits_areas", "no")},
    "fleet_only_at_centers": {"supply": PLACES, "center_vehicles": "name,Light\nDC1,1"},
    "too_many_open_centers": {"capacity": "name,status\nA,open\nB,open",
                              "settings": "setting,value\nmax_centers,1"},
    "unknown_place": {"distances": "from,to,km\nDC1,Taishunn,1\nDC2,Taishunn,2"},
    "far_off_place": {"demand": PLACES + "C,-27,120,1"},
    "item_not_stocked": {"supply": "name,Masks\nA,0"},
    "item_too_heavy": {"items": "item,unit,kg_per_unit\nMasks,crate,90000"},
    "weight_contradicts_unit": {"items": "item,unit,kg_per_unit\nMasks,t,1"},
    "vehicle_too_slow": {"vehicles": FLEET + "Van,1,1,0.000001"},
    "vehicle_too_costly": {"vehicles": FLEET + "Van,1,100000000,1"},
    "file_damaged": {"demand": b"PK\3\4 cut short"},
    "file_protected": {"demand": b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le")},
    "unsupported_file": {"demand": "%PDF-1.7"},
    "unsupported_workbook": {"demand": zipped("[Content_Types].xml")},
    "nested_zip": {"demand": zipped("demand.csv")},
    "too_many_files": {f"more{number}": "" for number in range(sheet.MAX_FILES)},
    "sheet_too_large": {"demand": "name" + ",a" * sheet.MAX_SHEET_COLUMNS},
    "unclosed_quote": {"demand": 'name,Masks\n"A,1'},
    "text_damaged": {"demand": b"\xef\xbb\xbfname\n\xff"},
    "code_page_assumed": {"demand": "name,Masks\nOrléans,1".encode("cp1252")},
    "duplicate_sheet": {"demand": None, "needs": PLACES, "need": PLACES},
    "sheet_assumed": {"demand": None, "zzz": "name,people\nA,1"},
    "sheet_not_used": {"zzz": "a,b\n1,2"},
    "sheet_superseded": {"needs": PLACES},
    "no_header_row": {"demand": "A,27.5,120.1,1\nB,27.6,120.2,2"},
    "column_without_header": {"demand": "name,Masks\nA,1,5"},
    "column_assumed": {"demand": "zzz,Masks\nA,1"},
    "column_not_used": {"demand": "name,Masks,notes\nA,1,urgent"},
    "name_column_not_used": {"demand": "name,district,Masks\nA,B,1"},
    "unknown_item": {"demand": LONG + "A,Maks,1"},
    "item_not_named": {"demand": LONG + "A,Masks,1\nB,,5"},
    "duplicate_value": {"demand": LONG + "A,Masks,1\nA,Masks,2"},
    "name_filled_down": {"demand": LONG + "A,Masks,1\n,Masks,2"},
    "row_above_header": {"demand": "C,1,2,3\n" + PLACES},
    "ragged_row": {"demand": PLACES + "C,27.7,120.3"},
    "note_left_out": {"demand": PLACES + "\nAsk the health office first"},
    "unnamed_total_left_out": {"demand": PLACES + ",,,3"},
    "wrong_total_left_out": {"demand": PLACES + "Total,,,9"},
    "total_kept": {"demand": PLACES + "Total,27.7,120.3,3"},
    "error_in_cell": need("#DIV/0!"),
    "formula_without_value": need("=1+1"),
    "date_in_cell": need(date(2024, 5, 1)),
    "percentage_in_cell": need(0.5, last_format="0%"),
    "merged_figure": {"demand": book(["name", "Masks"], ["A", 5], ["B"], merge="B2:B3")},
    "not_coordinates": {"demand": "name,GPS\nA,here"},
    "ambiguous_number": {"demand": "name;Masks\nA;1.234", "supply": None, "capacity": None,
                         "items": "item\nMasks"},
    "decimal_mark_assumed": {"demand": 'name,lat,lon,Masks\nA,27.5,120.1,"1,5e999"'},
    "read_as_empty": {"capacity": "name,Masks\nA,-"},
    "unit_not_convertible": {"demand": "name,Masks (boxes)\nA,1"},
    "unit_does_not_fit": {"vehicles": FLEET + "Van,1,1,5 s/m"},
    "conflicting_units": {"demand": "name,item,quantity (t),unit\nA,Masks,1,kg"},
    "unit_ignored": {"capacity": "name,rent (thousand boxes)\nA,1"},
    "note_unit_ignored": {"demand": PLACES + "\nNote: all figures in tonnes"},
    "title_unit_applied": {"demand": "Needs in tonnes\n" + PLACES},
    "weights_converted": {"items": "item,unit,kg_per_unit\nMasks,box,2",
                          "demand": "name,Masks (t)\nA,1"},
    "quantity_not_found": {"demand": "name,item,zzz\nA,Masks,1"},
    "times_not_lengths": {"distances": "minutes,Taishun\nDC1,90"},
    "column_changes_amounts": {"supply": "name,Masks,Expiry\nA,1,soon"},
    "units_read_as_packs": {"items": "item,unit\nMasks,box", "demand": "name,Masks (units)\nA,1"},
    "currencies_differ": {"capacity": "name,rent (USD)\nA,1"},
    "alike_names": {"demand": "name,Masks\nXi'an,1\nXian,1"},
    "road_spelled_twice": {"distances": "from,to,km\nDC1,Taishun,120\nDC 1,Taishun,closed"},
    "null_island": {"demand": PLACES + "C,0,0,1"},
    "name_at_two_positions": {"demand": PLACES + "DC1,27.5,120.1,1"},
    "tables_disagree": {"demand": "name,lat,lon,Masks\nA,-27.5,120.1,1\nB,-27.6,120.2,2"},
    "position_contradicts_roads": {"distances": ROADS + "Taishun,DC1,1\nTaishun,DC2,1\n"
                                   "Taishun,Rui'an,1\nDC1,Rui'an,50\nDC2,Rui'an,50\nDC1,DC2,70"},
    "road_lengths_odd": {"distances": ROADS + "DC1,Taishun,120000\nDC2,Taishun,90000"},
    "road_length_odd": {"distances": ROADS + "DC1,Taishun,1"},
    "road_too_long": {"demand": "name,Masks\nA,1", "distances": ROADS + "DC1,A,99999\nDC2,A,1"},
    "road_times_odd": {"distances": TIMED + "DC1,Taishun,120,150\nDC2,Taishun,120,140"},
    "road_time_odd": {"distances": TIMED + "DC1,Taishun,120,0.1"},
    "odd_detour_factor": {"settings": "setting,value\ndetour_factor,30"},
    "weight_assumed": {"items": "item,unit\nMasks,piece\nProtective clothing,kg"},
    "unit_assumed": {"items": "item\nMasks\nProtective clothing"},
    "default_assumed": {"items": "item,max_loss\nMasks,5\nProtective clothing,"},
    "rank_as_weight": {"demand": "name,Priority (1 = first)\nA,1"},
    "counts_for_nothing": {"items": "item,importance\nMasks,0\nProtective clothing,1"},
    "no_need_per_person": {"demand": "name,lat,lon,people\nA,27.5,120.1,9"},
    "no_need_given": {"demand": PLACES + "C,27.7,120.3,"},
    "vehicles_not_counted": {"supply": PLACES},
}
# fmt: on


def upload(name, content, code_page=None, **columns):
    choices = Choices(columns={("demand", header): to for header, to in columns.items()})
    files = with_demand(content) if name == "demand.csv" else [(name, content)]
    return assemble(open_files(files, code_page), choices).problems


def imported(path, content, table="demand", file="a.csv", into="scenario", **choices):
    (path / "scenario").mkdir()
    folder(path / "scenario")
    (path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
    (path / "spots.csv").write_text(PLACES)
    if choices.get("coordinates"):
        choices["coordinates"] = path / "spots.csv"
    try:
        report = import_table(path / file, path / into, table, **choices)
    except ScenarioError as error:
        return error.problems
    return [Problem(**problem) for problem in report["problems"]]


DATED = "name,Masks,Expiry\nA,1,03/04/2099\n"
# A file, and the choices for importing it by itself.
BY_ITSELF = {
    "sheet_named_otherwise": (PLACES, {"file": "supply.csv"}),
    "sheet_not_found": (PLACES, {"sheet": "May"}),
    "sheet_chosen": (book(["name"], ["A"], titles=["May", "June"]), {"file": "a.xlsx"}),
    "step_not_taken": (DATED, {"table": "supply", "name": "name"}),
    "column_not_found": (PLACES, {"name": "zzz"}),
    "column_not_chosen": ("name,item\nA,Masks", {"item": "item"}),
    "column_chosen_twice": (PLACES, {"name": "name", "item": "name", "quantity": "Masks"}),
    "only_for_places": (ROADS + "DC1,Taishun,99", {"table": "distances", "sum": True}),
    "value_not_found": (PLACES, {"where": {"name": ["A", "Z"]}}),
    "no_rows_left": (PLACES, {"where": {"name": "Z"}}),
    "not_a_date": (PLACES, {"expiry": "name"}),
    "day_first_assumed": (DATED, {"expiry": "Expiry"}),
    "not_a_pack_size": (PLACES, {"pack": "name"}),
    "place_not_named": (LONG + "A,Masks,1\nA,Masks,1\n,Masks,1", {}),
    "repeated_rows": (LONG + "A,Masks,1\nA,Masks,1", {"name": "name"}),
    "namesakes": (PLACES + "A,28.5,121.1,1", {}),
    "too_many_places": (many("name,lat,lon,Masks", 501), {"table": "supply"}),
    "too_many_items": (many("item,name,quantity,x", 60), {"item": "item", "name": "name"}),
    "goods_created": (LONG + "A,Gloves,1", {}),
    "new_name_is_near": (LONG + "A,Maskz,1", {}),
    "nothing_to_join": ("name,Masks\nZ,7", {"coordinates": True}),
    "not_joined": ("name,Masks\nA,1\nZ,1", {"coordinates": True}),
    "scenario_not_writable": (PLACES, {"into": "spots.csv"}),
}


def measured(path, ways=None, scenario=None, content=None, limit=None, blocks_store=False):
    extract = maps.write_extract(path / "a.osm.pbf", ways or maps.valley())
    if content is not None:
        extract.write_bytes(content(extract.read_bytes()))
    if blocks_store:
        store_folder().parent.mkdir(exist_ok=True)
        store_folder().touch()
    with pytest.MonkeyPatch.context() as patch:
        if limit:
            patch.setattr(f"planner.geography.roads.{limit}", 1)
        return on_roads(scenario or maps.scenario_with(), extract)


def on_roads(scenario, extract=None):
    try:
        return measure_roads(scenario, extract).warnings
    except ScenarioError as error:
        return error.problems


def stray_places(path):
    areas = maps.AREAS | {"Bush": (2, 20), "Abroad": (90, 0), "Isle": (30, 0), "Depot": (15, 29)}
    demand = maps.scenario_with(areas | {"Nowhere": (0, 0)}).demand
    demand.loc[len(areas), ["lat", "lon"]] = None
    scenario = maps.scenario_with(demand=demand, delivery="tours", closed_stretches="1, 1")
    supply = scenario.supply
    supply.loc[1] = ["Store", *supply.iloc[0, 1:]]
    ways = [*maps.valley(), maps.road((15, 0), (15, 30)), maps.road((30, 0), (40, 0))]
    return measured(path, ways, scenario.replace(supply=supply))


ELSEWHERE = {
    **dict.fromkeys(
        (
            "places_not_located",
            "namesakes_not_measured",
            "outside_extract",
            "far_from_roads",
            "cut_off_by_road",
            "closure_off_road",
        ),
        stray_places,
    ),
    "not_a_closure": lambda path: check(folder(path, settings="setting,value\nclosed_stretches,x")),
    "closures_not_applied": lambda _: maps.scenario_with(closed_stretches="1, 1").warnings,
    "roads_out_of_date": lambda _: (
        load(FIXTURES / "scenario-v3.xlsx").replace(closed_stretches="").warnings
    ),
    "extract_not_readable": lambda path: on_roads(maps.scenario_with(), path / "absent.osm.pbf"),
    "no_road_network": lambda _: on_roads(maps.scenario_with()),
    "not_an_extract": lambda path: measured(path, content=lambda _: b""),
    "extract_damaged": lambda path: measured(path, content=lambda whole: whole[:-9]),
    "extract_too_large": lambda path: measured(path, limit="extract.MAX_EXTRACT_BYTES"),
    "too_many_pairs": lambda path: measured(path, limit="measuring.MAX_PAIRS"),
    "no_roads_in_extract": lambda path: measured(path, [maps.road((0, 0), (1, 0), highway="path")]),
    "nothing_measured": lambda path: measured(path, scenario=cases.wenzhou()),
    "roads_not_kept": lambda path: measured(path, maps.valley(ref="Unkept"), blocks_store=True),
    "unknown_table": lambda _: check_tables({"zzz": pd.DataFrame()}),
    "file_not_found": lambda path: check(path / "absent.xlsx"),
    "file_not_readable": lambda path: check(folder(path) / "demand.csv" / "inside"),
    "no_files": check,
    "file_too_large": lambda _: upload("a.csv", bytes(sheet.MAX_FILE_BYTES + 1)),
    "wrong_code_page": lambda _: upload("demand.csv", b"name\nA\x81", "cp1252"),
    "no_table_found": lambda _: upload("a.xlsx", book([])),
    "plan_not_scenario": lambda _: upload(
        "a.xlsx", book(["a"], titles=["Summary", "Trips", "Deliveries", "Stock left"])
    ),
    "items_added": lambda _: upload("demand.csv", b"name,Gloves\nA,1", Gloves=NEW_ITEM),
}


def test_the_codes_are_unique_and_documented_with_their_severity():
    documented = [
        (code, severity)
        for _, *cells in table_under("Problem codes")
        for severity, cell in zip(("error", "warning"), cells, strict=True)
        for code in filter(None, cell.split(", "))
    ]
    assert len(KINDS) == len(Check) + len(FileCheck)
    assert sorted(documented) == sorted((code, kind.value.severity) for code, kind in KINDS.items())


@pytest.mark.parametrize("code", KINDS)
def test_the_words_follow_from_the_code_and_the_values_in_json(code, tmp_path):
    if code in IN_A_FOLDER:
        problems = check(folder(tmp_path, **IN_A_FOLDER[code]))
    elif code in BY_ITSELF:
        problems = imported(tmp_path, BY_ITSELF[code][0], **BY_ITSELF[code][1])
    else:
        problems = ELSEWHERE[code](tmp_path)
    assert code in [problem.code for problem in problems]
    for problem in pickle.loads(pickle.dumps(problems)):
        sent = json.loads(json.dumps(asdict(problem), allow_nan=False))
        rebuilt = KINDS[sent["code"]](**sent["values"]).at(None)
        assert (rebuilt.message, rebuilt.fix) == (problem.message, problem.fix)


def test_a_stray_file_is_only_a_warning_whatever_it_is_called(tmp_path):
    (problem,) = check(folder(tmp_path, **{"size limit {0}": "%PDF-1.7"}))
    assert (problem.code, problem.severity) == ("unsupported_file", "warning")
    assert problem.message == "size limit {0}.csv is not a workbook or a CSV file."


def test_a_name_that_reads_like_a_message_changes_nothing():
    text = b"name,lat,lon,Masks\nTaishun,27.5,119.7,the decimal mark"
    reading = assemble(open_files(with_demand(text)), Choices())
    assert [problem.code for problem in reading.problems] == ["not_a_number"]
    assert not reading.doubts_decimal_mark
