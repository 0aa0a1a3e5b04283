"""A unit that a file states anywhere is applied, or else refused or warned of."""

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from planner.importing import check, load
from tests.importing.writing import clean_sheets, folder, only_error, places

FLEET = "Light,{},1,50,{}\nMedium,4500,1,50,\nHeavy,8000,1,50,\n"


def with_format(tmp_path, code, number, *, header="Masks", name="demand", kind="xlsx"):
    """Wenzhou, with the first figure under `header` replaced."""
    rows, path = clean_sheets()[name], folder(tmp_path, **{name: None})
    at = rows[0].index(header.partition(" (")[0])
    rows[0][at], rows[1][at] = header, number
    if kind == "xlsx":
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.active.cell(2, at + 1).number_format = code
    else:
        book = xlwt.Workbook()
        sheet = book.add_sheet("Sheet1")
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                style = xlwt.easyxf(num_format_str=code if (row, column) == (1, at) else "General")
                sheet.write(row, column, cell, style)
    book.save(path / f"{name}.{kind}")
    return path


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
@pytest.mark.parametrize(
    ("code", "number", "header", "need"),
    [
        ('0" t"', 20, "Masks", 20_000),
        (r"#,##0.0\ \t;[Red]-#,##0.0", 1.5, "Masks", 1500),
        ('General" tonnes"', 20, "Masks (t)", 20_000),
        ('0"吨"', 3, "Masks", 3000),
        ('0" kg"', 20, "Masks (t)", 20),
        ('0.0," t"', 20_000, "Masks", 20_000),
        ('#,##0,"k"', 20_000, "Masks", 20_000),
        ('0"k"', 20, "Masks", 20_000),
        ('0"k"', 20, "Masks (thousands)", 20_000),
        ("_(* #,##0_);_(* (#,##0)", 20, "Masks", 20),
        ("0.00E+00", 20, "Masks", 20),
    ],
)
def test_a_unit_in_a_number_format_counts(code, number, header, need, kind, tmp_path):
    scenario = load(with_format(tmp_path, code, number, header=header, kind=kind))
    assert (scenario.network.need[0, 0], scenario.warnings) == (need, ())


@pytest.mark.parametrize(("value", "shown"), [(20, "20 t"), (20_000, "20,0 t")])
def test_an_ods_cell_counts_as_it_is_shown(value, shown, tmp_path):
    path, book = folder(tmp_path, demand=None), opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="demand"))
    for row in (["name", "lat", "lon", "Masks"], ["A", "27.78", "120.66", shown]):
        sheet.addElement(line := table.TableRow())
        for words in row:
            kind = {"valuetype": "float", "value": value} if words == shown else {}
            line.addElement(cell := table.TableCell(**kind or {"valuetype": "string"}))
            cell.addElement(text.P(text=words))
    book.save(str(path / "demand.ods"))
    assert load(path).network.need[0, 0] == 20_000


def test_a_format_that_cannot_be_converted_is_refused_or_warned_of(tmp_path):
    assert only_error(with_format(tmp_path, '0" boxes"', 20)).code == "unit_not_convertible"
    for code in ('0" sacks"', '"$"#,##0'):
        scenario = load(with_format(tmp_path, code, 20))
        assert scenario.network.need[0, 0] == 20
        assert [warning.code for warning in scenario.warnings] == ["unit_ignored"]


@pytest.mark.parametrize(
    ("roads", "km"),
    [
        ("meters,Taishun\nDC1,120000", 120),
        ("m,Taishun\nDC1,120000", 120),
        ("dist_m,Taishun\nDC1,120000", 120),
        ("Distance in miles,Taishun\nDC1,100", 160.9344),
        ("O/D,Taishun\nDC1,120", 120),
        ("Min distance,Taishun\nDC1,120", 120),
        ("km,DC2\nDC1,60\nmeters,Taishun\nDC1,120000", 120),
        ("from,to,distance,unit\nDC1,DC2,60,km\nDC1,Taishun,120000,m", 120),
        ("from,to,distance,Distance unit\nDC1,Taishun,100,miles", 160.9344),
        ("from,to,km,hours,unit\nDC1,Taishun,120,2,km", 120),
    ],
)
def test_a_roads_unit_may_stand_in_a_corner_or_a_column(roads, km, tmp_path):
    scenario = load(folder(tmp_path, distances=roads))
    assert (scenario.distances["km"].iloc[-1], scenario.warnings) == (km, ())


@pytest.mark.parametrize(
    "roads",
    [
        "minutes,Taishun\nDC1,90",
        "Travel time,Taishun\nDC1,90",
        "From/To (h),Taishun\nDC1,2",
        "Driving times in minutes\n\n,Taishun,DC2\nDC1,90,40",
        "km,Taishun\nDC1,120\nhours,Taishun\nDC1,2",
    ],
)
def test_a_matrix_of_times_is_not_read_as_lengths(roads, tmp_path):
    assert only_error(folder(tmp_path, distances=roads)).code == "times_not_lengths"


@pytest.mark.parametrize(
    ("roads", "code"),
    [
        ("from,to,distance,unit\nDC1,Taishun,90,min", "unit_not_convertible"),
        ("from,to,distance (km),unit\nDC1,Taishun,90,miles", "conflicting_units"),
    ],
)
def test_a_unit_column_that_does_not_fit_is_an_error(roads, code, tmp_path):
    error = only_error(folder(tmp_path, distances=roads))
    assert (error.code, error.row) == (code, 2)


def test_unit_columns_apply_to_vehicles_items_and_people(tmp_path):
    path = folder(
        tmp_path,
        vehicles="vehicle,payload,cost_per_km,speed_kmh,unit\n" + FLEET.format(1.5, "t"),
        items="item,unit,weight,weight unit,per_person\nMasks,piece,4,g,2\n"
        "Protective clothing,kg,1,,0",
        demand="name,lat,lon,population,unit\nA,27.5,120.1,3,thousands",
    )
    network = load(path).network
    assert (network.load_kg[0], network.kg_per_unit[0], network.need[0, 0]) == (1500, 0.004, 6000)


def test_a_unit_column_of_other_words_is_warned_of(tmp_path):
    vehicles = "vehicle,payload,cost_per_km,speed_kmh,unit\n" + FLEET.format(1500, "3rd Brigade")
    assert [problem.code for problem in check(folder(tmp_path, vehicles=vehicles))] == [
        "unit_ignored"
    ]


def centers(header, first, second):
    return f"name,lat,lon,{header}\nDC1,27.9,120.6,{first}\nDC2,27.6,120.4,{second}\n"


@pytest.mark.parametrize(
    ("currency", "capacity", "where"),
    [
        ("CNY", centers("Rent (USD)", 1, 2), [("capacity", None, "Rent (USD)")]),
        ("", centers("rent", "$800", "€900"), [("capacity", 3, "rent")]),
        ("KES", centers("rent,currency", "1,KSh", "2,UGX"), [("capacity", 3, "currency")]),
        ("USD", centers("rent,unit", "1,USD", "2,EUR"), [("capacity", 3, "rent")]),
        ("CNY", centers("Rent (万元)", "¥1", "2 RMB"), []),
        ("CAD", centers("rent", "$800", "$900"), []),
    ],
)
def test_currencies_that_differ_are_warned_of(currency, capacity, where, tmp_path):
    settings = f"setting,value\ncurrency,{currency}"
    problems = check(folder(tmp_path, settings=settings, capacity=capacity))
    assert places(problems, "warning") == where
    assert {problem.code for problem in problems} <= {"currencies_differ"}


def test_a_currency_format_is_compared_too(tmp_path):
    path = with_format(tmp_path, "#,##0 [$€-407]", 500, header="rent", name="capacity")
    scenario = load(path)
    assert scenario.network.rent[0] == 500
    assert [warning.code for warning in scenario.warnings] == ["currencies_differ"]


@pytest.mark.parametrize(
    ("own", "header", "warns"),
    [
        ("box of 100", "Masks (units)", True),
        ("pair", "Masks (1,000 items)", True),
        ("piece", "Masks (units)", False),
        ("kit", "Masks (units)", False),
        ("box", "Masks (qty)", False),
    ],
)
def test_units_may_not_be_boxes(own, header, warns, tmp_path):
    items = f"item,unit,kg_per_unit\nMasks,{own},1\nProtective clothing,kg,1"
    path = folder(tmp_path, items=items, demand=f'name,lat,lon,"{header}"\nA,27.5,120.1,400')
    assert [problem.code for problem in check(path)] == ["units_read_as_packs"] * warns
