"""Each kind of ordinary file gives the same scenario as the clean one."""
# ruff: noqa: E501 (a sample file is easiest to read on one line)

import re
import unicodedata
import zipfile

import pytest

from planner.importing import load
from tests import cases
from tests.importing.writing import WENZHOU, clean_sheets, clean_text, folder, places, workbook

WENZHOU_SCENARIO = cases.wenzhou()
TABLE_NAMES = list(clean_sheets())


def european(text):
    return re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(",", ";"))


def grouped(text, separator, quote=""):
    def group(match):
        return quote + f"{int(match[0]):,}".replace(",", separator) + quote

    return re.sub(r"(?<![\d.])(?<!;\d\d,)\d{4,}", group, text)


def each_line(text, change):
    return "".join(f"{change(line.split(','), at)}\n" for at, line in enumerate(text.splitlines()))


RESAVINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-16 big-endian": lambda text: text.encode("utf-16-be"),
    "Windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons": lambda text: text.replace(",", ";"),
    "bars": lambda text: text.replace(",", "|"),
    "Excel's sep line": lambda text: "sep=;\n" + text.replace(",", ";"),
    "decimal commas": european,
    "thousands commas": lambda text: grouped(text, ",", '"'),
    "thousands points": lambda text: grouped(european(text), "."),
    "thousands spaces": lambda text: grouped(european(text), "\u202f"),
    "Swiss thousands": lambda text: grouped(text, "’"),
    "stray spaces": lambda text: text.replace(",", " ,\xa0"),
    "invisible characters": lambda text: text.replace(",", "\u200b,"),
    "every cell quoted": lambda text: each_line(text, lambda row, _: '"' + '","'.join(row) + '"'),
    "capital headers": lambda text: re.sub(r".*", lambda line: line[0].upper(), text, count=1),
    "columns reversed": lambda text: each_line(text, lambda row, _: ",".join(row[::-1])),
    "row numbers": lambda text: each_line(text, lambda row, at: ",".join([str(at or ""), *row])),
    "empty rows and columns": lambda text: each_line(text, lambda row, _: f",{','.join(row)},\n,,"),
    "titles": lambda text: f"Wenzhou, February 2020\nExported by:,the health bureau\n\n{text}",
    "footnote": lambda text: f"{text}\nSource: the health bureau\n",
    "code fence": lambda text: f"```csv\n{text}```\n",
    "padded with NULs": lambda text: text.replace("\n", "\0\0\n") + "\x1a",
}


@pytest.mark.parametrize("kind", RESAVINGS)
def test_every_table_saved_another_way(kind, tmp_path):
    tables = {name: RESAVINGS[kind](clean_text(name)) for name in TABLE_NAMES}
    scenario = load(folder(tmp_path, **tables))
    assert scenario == WENZHOU_SCENARIO
    assert scenario.warnings == ()


DEMAND = """
    Rui'an,27.78,120.66,{},0
    Pingyang,27.66,120.57,{},0
    Cangnan,27.52,120.43,{},{}
    Wencheng,27.79,120.09,{},{}
    Taishun,27.56,119.71,{},{}
"""
IN_KG = DEMAND.format(146000, 150000, 165000, 160, 150000, 11400, 320000, 3040)
IN_TONNES = DEMAND.format(146, 150, 165, 0.16, 150, 11.4, 320, 3.04)
HEADER = "    name,lat,lon,Masks,Protective clothing"


def long_demand(header, line, scale=1):
    return f"{header}\n" + "".join(
        line.format(name=name, lat=lat, lon=lon, item=item, amount=f"{amount / scale:g}") + "\n"
        for name, lat, lon, *amounts in clean_sheets()["demand"][1:]
        for item, amount in zip(("masks", "Protective clothing"), amounts, strict=True)
    )


# Each is (table, its text, the number of warnings that it deserves).
# fmt: off
TYPINGS = {
    "other headers": ("demand", f"    District,Latitude,LNG,masks,Protective_Clothing{IN_KG}", 0),
    "Chinese headers": ("demand", f"    名称,纬度,经度,Masks,Protective clothing{IN_KG}", 0),
    "words beside items": ("demand", f"    Area name,y,x,Masks needed,Need: protective clothing{IN_KG}", 0),
    "an unknown first header": ("demand", f"    Woreda,lat,lon,Masks,Protective clothing{IN_KG}", 1),
    "tonnes": ("demand", f"    name,lat (°N),lon (°E),Masks (t),Protective clothing [MT]{IN_TONNES}", 0),
    "tonnes as a suffix": ("demand", f"    name,lat,lon,masks_t,Protective clothing in tonnes{IN_TONNES}", 0),
    "the paper's unit": ("demand", f'    name,lat,lon,"Masks (1,000 kg)",Protective clothing（吨）{IN_TONNES}', 0),
    "thousands": ("demand", f"    name,lat,lon,Masks ('000),Protective clothing (10³ kg){IN_TONNES}", 0),
    "a unit in the title": ("demand", f'    "TABLE 1 | Demands in affected areas (1,000 kg)."\n{HEADER}{IN_TONNES}', 2),
    "a unit in a sentence": ("demand", f"    Needs in tonnes as of noon,,Wenzhou,,\n{HEADER}{IN_TONNES}", 2),
    "a year in the title": ("demand", f"    Needs in 2010 (2000 survey)\n{HEADER}{IN_KG}", 0),
    "a unit in a footnote": ("demand", f"{HEADER}{IN_KG}    Note: stock is kept in tonnes\n", 1),
    "units after a stroke": ("demand", f"    name,lat_deg,Longitude_DD,Masks/t,Protective clothing/吨{IN_TONNES}", 0),
    "only hashtags": ("demand", f"    #adm2+name,#geo+lat,#geo+lon,#item+masks,#item+protective_clothing{IN_KG}", 0),
    "a code for a name": ("demand", f"    P-code,lat,lon,Masks,Protective clothing{IN_KG}", 1),
    "whole lines in one cell": ("demand", each_line(clean_text("demand"), lambda row, _: f'"{";".join(row)}"'), 0),
    "Markdown": ("demand", each_line(clean_text("demand"), lambda row, at: f"| {' | '.join(row)} |" + "\n|---|:--|" * (not at)), 0),
    "units for headers": ("vehicles", clean_text("vehicles").replace("cost_per_km,speed_kmh", "CNY/km,km/h"), 0),
    "settings with a unit column": ("settings", "setting,value,unit\nname,Wenzhou PPE allocation,\ncurrency,CNY,-\nradius,150000,m\ndetour,1.3,ratio\n", 0),
    "a Chinese unit line": ("demand", f"    ,,,,单位：吨\n{HEADER}{IN_TONNES}", 2),
    "a row of units": ("demand", f"{HEADER}\n    ,degrees,degrees,t,(t){IN_TONNES}", 0),
    "a heading over items": ("demand", f"    name,lat,lon,Need (t),\n    ,,,Masks,Protective clothing{IN_TONNES}", 2),
    "units in cells": ("demand", HEADER + DEMAND.format("146 t", "15万", "165k", "160kg", '"1,50,000"', "1.14E+04", "３２００００", "'3040"), 0),
    "HXL hashtags": ("demand", f"{HEADER}\n    #adm2+name,#geo+lat,#geo +lon,#item+masks,{IN_KG}", 0),
    "HXL names the columns": ("demand", f"    Wer,Nord,Ost,Masks,Protective clothing\n    #adm2,#geo+lat,#geo+lon,,{IN_KG}", 0),
    "a dash for nothing": ("demand", HEADER + IN_KG.replace("146000,0", "146000, - ").replace("150000,0", "150000,N/A"), 0),
    "a totals row": ("demand", f"{HEADER}{IN_KG}    TOTAL:,,,931000,14600\n", 0),
    "a totals row on top": ("demand", f"{HEADER}\n    合计,-,-,931000,14600{IN_KG}", 0),
    "summed coordinates": ("demand", f"{HEADER}{IN_KG}    Grand total,138.31,601.46,931000,14600\n", 0),
    "a nameless total": ("demand", f"{HEADER}{IN_KG}    ,,,931000,14600\n", 1),
    "a stale total": ("demand", f"{HEADER}{IN_KG}    Total,,,900000,14600\n", 1),
    "a subtotal": ("demand", HEADER + IN_KG.replace("    Cangnan", "    Subtotal,,,296000,0\n    Cangnan"), 0),
    "a repeated header": ("demand", HEADER + IN_KG.replace("    Cangnan", f"{HEADER}\n    Cangnan"), 0),
    "a column of notes": ("demand", f"{HEADER},Notes" + IN_KG.replace("0\n", "0,call 110\n"), 1),
    "a column of totals": ("demand", f"{HEADER},Total" + IN_KG.replace("0\n", "0,99\n"), 1),
    "province and district": ("demand", "Province,District,lat,lon,Masks,Protective clothing" + IN_KG.replace("    ", "Zhejiang,"), 1),
    "degrees and minutes": ("demand", HEADER + IN_KG.replace("27.78,120.66", "27°46′48″N,E 120 39.6"), 0),
    "coordinates in one cell": ("demand", "    name,GPS,Masks,Protective clothing" + re.sub(r"(27\.\d+),([\d.]+)", r'"\1, \2"', IN_KG), 0),
    "long": ("demand", long_demand("place,lat,lon,item,quantity", "{name},{lat},{lon},{item},{amount}"), 0),
    "long, item first": ("demand", long_demand("Product,District,Need (t),lat,lon", "{item},{name},{amount},{lat},{lon}", 1000), 0),
    "long, with units": ("demand", long_demand("area,lat,lon,item,qty,unit", "{name},{lat},{lon},{item},{amount},tonnes", 1000), 0),
    "long, with totals": ("demand", long_demand("area,lat,lon,item,qty", "{name},{lat},{lon},{item},{amount}") + "Total,,,Masks,931000\nTotal,,,,945600\n", 0),
    "long, names only once": ("demand", re.sub(r".*(,Protective)", r",,\1", long_demand("area,lat,lon,item,qty", "{name},{lat},{lon},{item},{amount}")), 1),
    "the paper's supplies": ("supply", """
        "TABLE 2 | Supplies in reserve centers (1,000 kg; vehicles)."
        ,lat,lon,Masks,Protective clothing,Light vehicles,Medium vehicles,Heavy vehicles
        Shiqu,28.02,120.66,500,6,30,15,10
        Yongjia,28.15,120.69,150,2,10,5,2
        Yueqing,28.11,120.98,300,4,20,10,5
        """, 2),
    "money": ("capacity", clean_text("capacity").replace("name", "Warehouse").replace(",800000,8", ',"¥800,000",8').replace(",600000,6", ",600000 CNY,6"), 0),
    "rent in ten thousands": ("capacity", clean_text("capacity").replace("rent", "租金（万元）").replace(",800000,8", ",80,8").replace(",600000,6", ",60,6"), 0),
    "other vehicle units": ("vehicles", """
        Vehicle type,Payload (t),Cost (yuan/m),Speed (km/h)
        Light,5,0.1,60
        Medium,10,0.2,51.428571
        Heavy,20,0.3,40 km/h
        """, 0),
    "vehicles down the page": ("vehicles", """
        ,Light,Medium,Heavy
        Load capacity of vehicles (kg/vehicle),"5,000","10,000","20,000"
        Unit transportation cost (yuan/m),0.1,0.2,0.3
        Unit transportation time (s/m),0.06,0.07,0.09
        """, 0),
    "percent and days": ("items", """
        Product,Unit,Importance,Longest wait (days)
        Masks,kg.,60%,7
        Protective clothing,-,40 %,7
        """, 1),
    "settings by their labels": ("settings", "Parameter,Value\nScenario name,Wenzhou PPE allocation\nCURRENCY,CNY\nRadius (m),150000\nLoss tolerance,0.01%\nMost centers,no limit\n", 0),
    "settings without a header": ("settings", clean_text("settings").partition("\n")[2], 0),
    "settings across the page": ("settings", "name,currency,coverage radius\nWenzhou PPE allocation,CNY,150 km\n", 0),
}
# fmt: on


@pytest.mark.parametrize("kind", TYPINGS)
def test_one_table_typed_another_way(kind, tmp_path):
    table, text, warnings = TYPINGS[kind]
    scenario = load(folder(tmp_path, **{table: text}))
    assert scenario == WENZHOU_SCENARIO
    assert len(scenario.warnings) == warnings, scenario.warnings


@pytest.mark.parametrize("extension", ["xlsx", "xls", "ods"])
def test_a_workbook_with_titles_merged_cells_and_its_own_sheet_names(extension, tmp_path):
    sheets = clean_sheets()
    demand, supply = sheets.pop("demand")[1:], sheets.pop("supply")
    sheets[" NEEDS "] = [
        ["Needs by district"],
        [],
        ["District", "Position", None, "Need", None],
        [None, "Latitude", "Longitude", "Masks", "Protective clothing"],
        *([str(cell) for cell in row] for row in demand),
        ["Total", None, None, "=SUM(D5:D9)", "=SUM(E5:E9)"],
    ]
    sheets["库存"] = [["Warehouse", "lat", "lon", "Item", "Stock"]] + [
        [*(row[:3] if at == 3 else [None] * 3), supply[0][at], row[at]]
        for row in supply[1:]
        for at in range(3, 8)
    ]
    sheets["Read me"] = [["Ask the duty officer."]]
    merges = [
        (" NEEDS ", *span) for span in ((0, 0, 0, 4), (2, 0, 3, 0), (2, 1, 2, 2), (2, 3, 2, 4))
    ]
    merges += [("库存", top, at, top + 4, at) for top in (1, 6, 11) for at in range(3)]
    scenario = load(workbook(tmp_path / f"needs.{extension}", sheets, merges))
    assert scenario == WENZHOU_SCENARIO
    assert scenario.warnings == ()


def test_a_zip_from_macos_with_a_folder_inside(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name in TABLE_NAMES:
            archive.writestr(f"My plan/tables/01 {name.title()}.CSV", clean_text(name))
            archive.writestr(f"__MACOSX/My plan/tables/._{name}.csv", b"\0\5\x16\7")
        for clutter in (".DS_Store", "README.txt", "photo.jpg", "~$demand.xlsx"):
            archive.writestr(f"My plan/{clutter}", b"\0\1")
    scenario = load(tmp_path / "a.zip")
    assert (scenario, scenario.warnings) == (WENZHOU_SCENARIO, ())


def test_a_folder_inside_the_folder_with_one_table_as_a_workbook(tmp_path):
    inner = folder(tmp_path, demand=None)
    workbook(inner / "Demand.xlsx", {"Sheet1": clean_sheets()["demand"]})
    assert load(tmp_path) == WENZHOU_SCENARIO


def test_a_table_is_known_by_its_headers_with_a_warning(tmp_path):
    sheets = clean_sheets()
    sheets["Sheet3"] = sheets.pop("vehicles")
    sheets["Phones"] = [["Li", 110]]
    scenario = load(workbook(tmp_path / "a.xlsx", sheets))
    assert scenario == WENZHOU_SCENARIO
    assert places(scenario.warnings, "warning") == [(None, None, None), ("vehicles", None, None)]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("gbk", "瑞安"), ("gbk", "泰顺"), ("cp1252", "Côte d’Ivoire"), ("cp1252", "Ségou"),
        ("cp1250", "Łódź"), ("cp1251", "Харків"), ("cp1253", "Θεσσαλονίκη"), ("cp1254", "Şanlıurfa"),
        ("cp1256", "الموصل"), ("cp932", "さいたま市"), ("cp949", "대구광역시"), ("cp950", "高雄市"),
    ],
)  # fmt: skip
def test_one_name_in_a_code_page_is_read_and_quoted_for_checking(encoding, name, tmp_path):
    scenario = load(folder(tmp_path, encoding, demand=clean_text("demand").replace("Rui'an", name)))
    assert scenario.network.areas[0] == name
    assert [name in warning.message for warning in scenario.warnings] == [True]


def test_chinese_headers_confirm_the_code_page(tmp_path):
    scenario = load(folder(tmp_path, "gbk", demand=TYPINGS["Chinese headers"][1]))
    assert (scenario, scenario.warnings) == (WENZHOU_SCENARIO, ())


def test_one_code_page_letter_in_a_utf8_file(tmp_path):
    content = (
        clean_text("demand").replace("Rui'an", "Zo? Bélé-Côte").encode().replace(b"?", b"\xeb")
    )
    assert load(folder(tmp_path, demand=content)).network.areas[0] == "Zoë Bélé-Côte"


def test_accents_stored_apart_name_the_same_place(tmp_path):
    demand = clean_text("demand").replace("Rui'an", unicodedata.normalize("NFD", "Ségou"))
    scenario = load(folder(tmp_path, demand=demand, distances="from,to,km\nDC1,Ségou,7\n"))
    assert scenario.network.legs.km("center", "area")[0, 0] == 7


ROADS = "from,to,km\nDC1,Rui'an,20\nDC1,Taishun,closed\nDC2,Taishun,160.9344\n"


@pytest.mark.parametrize(
    "text",
    [
        "Origin;Destination;Distance (km)\nDC1;Rui'an;20\nDC1;Taishun;Blocked\nDC2;Taishun;160,9344\n",
        "from,to,distance_m\nDC1,Rui'an,20000\nDC1,Taishun,CLOSED\nDC2,Taishun,100 miles\nTotal,,9\n",
        "FROM,TO,KM\ndc1,RUI'AN,20\nDc1,taishun,closed\nDC2, Taishun ,160.9344\n",
        ",Rui'an,Taishun\nDC1,20,closed\n\n,Taishun,Cangnan\nDC2,160.9344,\n",
        ",Rui'an,Taishun\nDC1,20,closed\nDC2,,160.9344\n",
        "Road distances\n\nFrom / To,DC1,Rui'an,Taishun\nDC1,-,20,closed\nDC2,,,160.9344\n",
        "to \\ from (m),DC1,DC2\nRui'an,20000,\nTaishun,closed,160934.4\n",
    ],
)
def test_distances_as_a_list_or_a_matrix(text, tmp_path):
    expected = load(folder(tmp_path, distances=ROADS))
    scenario = load(folder(tmp_path, distances=text))
    assert expected.network.legs.km("center", "area")[1, 4] == 160.9344
    assert (scenario, scenario.warnings) == (expected, ())


def test_the_shipped_wenzhou_folder():
    assert load(WENZHOU) == WENZHOU_SCENARIO


def test_the_real_madagascar_data():
    assert load(cases.shared("scenarios/madagascar")) == cases.madagascar()
