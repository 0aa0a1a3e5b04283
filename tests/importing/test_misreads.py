"""What could be read two ways is settled by evidence, warned of, or refused with its cause."""

import datetime

import openpyxl
import pytest
import xlsxwriter

from planner.importing import check, load
from tests.importing.writing import clean_sheets, clean_text, folder, only_error, places, workbook

ROADS = "from,to,km\nDC1,A,50\nDC2,A,50\nDC1,B,5\nDC2,B,5\n"


@pytest.mark.parametrize(
    ("demand", "need", "warns"),
    [
        ("name,Masks\nA,1.234\nB,5\n", 1.234, False),
        ('name,Masks\nA,"1,234"\nB,5\n', 1234, False),
        ("name,Masks\nA,146.000\nB,5\n", 146, True),
        ("name;Masks\nA;1,234\nB;2,5\n", 1.234, False),
        ("name;Masks\nA;1.234\nB;2,5\n", 1234, False),
        ("name;Masks\nA;1.234\nB;1.234.567\n", 1234, False),
        ("name;Masks\nA;1,234\nB;1,234.5\n", 1234, False),
        ("name;Masks;priority\nA;1.234;1,5\nB;5;1\n", 1234, False),
        ("name;Masks;lat;lon\nA;1.234;27,780;120,660\nB;5;;\n", 1234, False),
        ("name;Masks;lat;lon\nA;146.000;27.78;120.66\nB;5;;\n", 146000, True),
        ("name;Masks\nA;1.250\nB;5\n", 1250, True),
        ("name;Masks\nA;0,234\nB;5\n", 0.234, False),
        ("name;Masks (t)\nA;1,001\nB;2,5\n", 1001, False),
    ],
)
def test_the_file_settles_the_decimal_mark(demand, need, warns, tmp_path):
    scenario = load(folder(tmp_path, demand=demand, distances=ROADS))
    assert scenario.network.need[0, 0] == need
    assert places(scenario.warnings, "warning") == [("demand", 2, "Masks")] * warns


def test_sibling_files_settle_it_only_if_saved_the_same_way(tmp_path):
    path = folder(tmp_path, demand="name;Masks\nA;1.234\nB;5\n", distances=ROADS)
    problem = only_error(path)
    assert (problem.row, problem.column) == (2, "Masks")
    assert "ambiguous" in problem.message
    assert "1234" in problem.fix
    folder(
        tmp_path,
        demand="name;Masks\nA;1.234\nB;5\n",
        items="item;importance\nMasks;0,6\nProtective clothing;1",
    )
    assert load(path).network.need[0, 0] == 1234


def test_a_column_with_both_marks_settles_nothing(tmp_path):
    demand = "name;Masks\nA;1.234\nB;2,5\nC;2.5\n"
    assert (
        only_error(folder(tmp_path, demand=demand, distances=f"{ROADS}DC1,C,1\nDC2,C,1")).row == 2
    )


@pytest.mark.parametrize(
    "cell", ["1_000", "10-20", "1.2.3", "12 34", "about 5", "<5", "5+", "50%", "5 boxes", "(5)",
             "inf", "NaN", "1e999", "#N/A", "=A1", "TRUE", "?", "5 000 00", "$5", "5m"],
)  # fmt: skip
def test_a_cell_that_is_no_amount_is_an_error(cell, tmp_path):
    problem = only_error(folder(tmp_path, demand=clean_text("demand").replace("146000", cell)))
    assert (problem.table, problem.row, problem.column) == ("demand", 2, "Masks")


def test_an_unquoted_thousands_comma_is_not_read_as_two_columns(tmp_path):
    problem = only_error(folder(tmp_path, demand=clean_text("demand").replace("146000", "146,000")))
    assert (problem.row, problem.column) == (2, "F")
    assert "quotation marks" in problem.fix


def test_a_table_without_its_header_is_one_error(tmp_path):
    demand = clean_text("demand").partition("\n")[2]
    assert "no header row" in only_error(folder(tmp_path, demand=demand)).message


def test_a_fraction_of_a_person_is_warned_of(tmp_path):
    items = "item,unit,per_person\nMasks,kg,1\nProtective clothing,kg,1"
    demand = "name,people\nA,12.345\nB,1\n"
    problems = check(folder(tmp_path, items=items, demand=demand, distances=ROADS))
    assert places(problems, "warning") == [("demand", 2, "people")]


def test_a_row_with_a_cell_missing_is_warned_of(tmp_path):
    problems = check(folder(tmp_path, demand=clean_text("demand").replace("165000,", "")))
    assert places(problems, "warning") == [("demand", 4, None)]


@pytest.mark.parametrize("name", ["NA", "007", "None", "-", "Total", "1e3", "#4", "Note: east"])
def test_a_place_keeps_its_name(name, tmp_path):
    scenario = load(folder(tmp_path, demand=clean_text("demand").replace("Taishun", name)))
    assert scenario.network.areas[-1] == name


def test_a_place_called_total_with_roads_is_kept(tmp_path):
    path = folder(
        tmp_path, demand="name,Masks\nA,5\nTotal,5\n", distances=ROADS.replace("B", "Total")
    )
    assert load(path).network.areas == ("A", "Total")


@pytest.mark.parametrize("mark", ["-", "n/a"])
def test_a_dash_for_capacity_is_no_limit_and_says_so(mark, tmp_path):
    scenario = load(
        folder(tmp_path, capacity=clean_text("capacity").replace(",8000,", f",{mark},"))
    )
    assert scenario.network.item_room[1, 1] == float("inf")
    (warning,) = scenario.warnings
    assert (warning.row, warning.column) == (3, "Protective clothing")
    assert "no limit" in warning.message


def test_a_dash_for_a_road_is_estimated_and_says_so(tmp_path):
    scenario = load(folder(tmp_path, distances=",Taishun,Cangnan\nDC1,-,60\n"))
    assert len(scenario.distances) == 1
    assert places(scenario.warnings, "warning") == [("distances", 2, "Taishun")]


@pytest.mark.parametrize(("unit", "rate"), [("", 0.5), ("(g)", 500), ("(per 1000 people)", 500)])
def test_need_comes_from_head_counts(unit, rate, tmp_path):
    items = f"item,per person {unit}\nMasks,{rate}\nProtective clothing,\n"
    demand = "District,Population (thousands)\nA,12\nB,3.5\n"
    scenario = load(folder(tmp_path, items=items, demand=demand, distances=ROADS))
    assert scenario.network.need.tolist() == [[6000, 0], [1750, 0]]


@pytest.mark.parametrize(
    ("item", "header", "need"),
    [("t,", "kg", 0.012), ("box,4", "boxes", 12), ("piece,1", "1000 pcs", 12000),
     ("box,4", "t", 3000), ("l,1", "m³", 12000), ("box,", "t", None), ("box,4", "pieces", None),
     ("kg,1", "pcs", None), ("kg,1", "N95", None), ("kg,1", "kg/day", None)],
)  # fmt: skip
def test_a_header_unit_is_converted_to_the_items_own_or_refused(item, header, need, tmp_path):
    items = f"item,unit,kg_per_unit\nMasks,{item}\nProtective clothing,kg,1\n"
    path = folder(
        tmp_path, items=items, demand=f"name,Masks ({header})\nA,12\nB,0\n", distances=ROADS
    )
    if need is None:
        assert only_error(path).column == f"Masks ({header})"
    else:
        assert load(path).network.need[0, 0] == need


@pytest.mark.parametrize(
    ("header", "typed", "hint"),
    [
        ("Masks", "Maks", '"Masks"'),
        ("lat", "lattitude", '"lat"'),
        ("Masks", "Masks in stock", ""),
        ("Masks", "Masks updated", ""),
    ],
)
def test_a_misspelt_column_is_one_error_with_the_nearest_match(header, typed, hint, tmp_path):
    (problem,) = check(folder(tmp_path, demand=clean_text("demand").replace(header, typed)))
    assert (problem.severity, problem.column) == ("error", typed)
    assert hint in problem.fix


def test_faults_in_a_long_table_name_their_own_rows(tmp_path):
    demand = "area,item,qty\nA,Masks,1\nA,Protective clothing,-2\nB,Maks,3\nA,masks,4\nB,,5\n"
    problems = check(folder(tmp_path, demand=demand, distances=ROADS))
    rows = [(3, "qty"), (4, "item"), (5, "qty"), (6, "item")]
    assert places(problems) == [("demand", *where) for where in rows]
    assert '"Masks"' in problems[1].fix


def test_all_problems_come_at_once_with_rows_and_columns_as_the_file_shows_them(tmp_path):
    demand = """
        Needs

        District,Latitude,lng,Masks (t),Glvoes
        A,27.7,120.6,-1,5

        B,27.7,,lots,5
        a,27.7,120.6,1,5
        Nowhere,,,1,5
        """
    roads = "km,A,B\nDC1,-5,4\nDC9,3,\n"
    problems = check(folder(tmp_path, demand=demand, distances=roads))
    assert set(places(problems)) == {
        ("demand", None, "Glvoes"), ("demand", 4, "Masks (t)"), ("demand", 6, "Masks (t)"),
        ("demand", 6, "lng"), ("demand", 7, "District"), ("demand", 8, "Latitude"),
        ("distances", 2, "A"),
    }  # fmt: skip
    assert places(problems, "warning") == [("distances", 3, "from")]
    assert len(problems) == 8
    assert all(problem.fix for problem in problems)


@pytest.mark.parametrize("content", [None, b"\x89PNG\0\0\0\1", b'item,unit\n"Masks,kg\n'])
def test_a_lost_items_table_is_one_problem(content, tmp_path):
    assert [problem.table for problem in check(folder(tmp_path, items=content))] == ["items"]


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
@pytest.mark.parametrize(("cell", "cause"), [("#DIV/0!", "#DIV/0!"), ("=2*3", "no stored value")])
def test_a_cell_without_a_value_never_passes_for_empty(extension, cell, cause, tmp_path):
    sheets = clean_sheets()
    sheets["demand"][-1][-1] = cell
    problem = only_error(workbook(tmp_path / f"a.{extension}", sheets))
    assert (problem.table, problem.row, problem.column) == ("demand", 6, "Protective clothing")
    assert cause in problem.message


@pytest.mark.parametrize("stored", [0, 146000])
def test_a_formula_is_read_only_if_it_was_calculated(stored, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "a.xlsx") as book:
        for name, rows in clean_sheets().items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
        book.get_worksheet_by_name("demand").write_formula("D2", "=146*1000", None, stored)
    assert places(check(path)) == ([] if stored else [("demand", 2, "Masks")])


def edited_workbook(tmp_path, edit):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "a.xlsx", clean_sheets()))
    edit(book)
    book.save(path)
    return path


def test_number_formats_are_read_as_the_user_sees_them(tmp_path):
    def edit(book):
        book["demand"]["A2"], book["demand"]["A2"].number_format = 7, "000"
        book["items"]["D1"], book["items"]["D2"].number_format = "importance (%)", "0%"
        book["items"]["F2"] = datetime.timedelta(hours=48)

    network = load(edited_workbook(tmp_path, edit)).network
    assert (network.areas[0], network.importance[0], network.max_wait_hours[0]) == ("007", 0.6, 48)


def test_dates_percentages_and_merged_amounts_are_errors(tmp_path):
    def edit(book):
        book["demand"]["D2"] = book["demand"]["A3"] = datetime.date(2020, 5, 1)
        book["demand"]["D4"].number_format = "0%"
        book["demand"].merge_cells("D5:D6")

    found = [(2, "Masks"), (3, "name"), (4, "Masks"), (6, "Masks")]
    assert places(check(edited_workbook(tmp_path, edit))) == [("demand", *at) for at in found]


def test_a_hidden_sheet_gives_way_to_a_visible_one(tmp_path):
    def edit(book):
        book.copy_worksheet(book["demand"]).title = "Needs"
        book["demand"]["D2"], book["demand"].sheet_state = 1, "hidden"

    scenario = load(edited_workbook(tmp_path, edit))
    assert scenario.network.need[0, 0] == 146000
    assert places(scenario.warnings, "warning") == [("demand", None, None)]


def test_two_files_for_one_table_are_refused(tmp_path):
    halves = {"demand north": clean_text("demand"), "demand south": clean_text("demand")}
    assert "both look like" in only_error(folder(tmp_path, demand=None, **halves)).message
