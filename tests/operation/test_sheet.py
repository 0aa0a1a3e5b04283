from itertools import pairwise

import openpyxl
import pandas as pd
import pytest

from planner import Operation
from planner.library.journal import STATUS_WORDS
from planner.text.catalogues import ENGLISH, LANGUAGES
from planner.text.language import speaking, tr
from tests.exporting.plans import fiji_plan
from tests.operation.helpers import FAR, HILL, NEAR, refusal, statuses


def filled(path, *rows, header="Delivery,Item,Status,Received,Rest returned"):
    (path := path / "sheet.csv").write_text("\n".join([header, *rows]), "utf-8")
    return path


def test_the_workbook_comes_back_filled_in_and_twice_does_no_harm(operation, tmp_path):
    operation.write(path := tmp_path / "sheet.xlsx")
    assert operation.record_sheet(path, by="A") == []
    book = openpyxl.load_workbook(path)
    sheet = book.active
    sheet["G5"], sheet["H7"], sheet["H8"], sheet["I7"] = "Received", 250, 10, "yes"
    sheet["G9"], sheet["J10"] = "failed", "Bridge down"
    book.save(path)
    assert operation.record_sheet(path, by="A") == [FAR, HILL, NEAR]
    rows = operation.deliveries.query("item == 'Masks'")
    assert rows[["received", "returned", "lost", "note"]].to_numpy().tolist() == [
        [600, 0, 0, ""],
        [250, 50, 0, ""],
        [0, 0, 600, "Bridge down"],
    ]
    assert operation.record_sheet(path, by="B") == []


@pytest.mark.parametrize(("written", "read"), pairwise([*LANGUAGES, ENGLISH]))
def test_a_workbook_in_one_language_is_read_in_another(operation, tmp_path, written, read):
    with speaking(written):
        operation.write(path := tmp_path / "sheet.xlsx")
    sheet = (book := openpyxl.load_workbook(path)).active
    assert (sheet["A4"].value == "Delivery") == (written == ENGLISH)
    (_, _, received, _, failed), (yes, no) = (
        rule.formula1.strip('"').split(",") for rule in sheet.data_validations.dataValidation
    )
    sheet["G5"], sheet["H7"], sheet["H8"], sheet["I7"] = received, 250, 10, yes
    sheet["G9"], sheet["I9"], sheet["J10"] = failed, no, "Bridge down"
    book.save(path)
    with speaking(read):
        assert operation.record_sheet(path, by="A") == [FAR, HILL, NEAR]
    rows = operation.deliveries.query("item == 'Masks'")
    assert rows[["status", "received", "returned", "note"]].to_numpy().tolist() == [
        ["received", 600, 0, ""],
        ["partial", 250, 50, ""],
        ["failed", 0, 0, "Bridge down"],
    ]


@pytest.mark.parametrize("code", LANGUAGES)
def test_the_csv_is_in_english_and_takes_any_languages_statuses(operation, tmp_path, code):
    operation.write(english := tmp_path / "english.csv")
    with speaking(code):
        operation.write(path := tmp_path / "sheet.csv")
        words = {status: tr(STATUS_WORDS[status]) for status in ("sent", "planned")}
    assert path.read_bytes() == english.read_bytes()
    for status, word in words.items():
        operation.record_sheet(filled(tmp_path, f"{FAR},,{word},,"), by="A")
        assert statuses(operation)[FAR] == status


@pytest.mark.parametrize("code", LANGUAGES)
def test_an_error_names_the_column_and_the_statuses_as_the_sheet_does(operation, tmp_path, code):
    with speaking(code):
        operation.write(path := tmp_path / "sheet.xlsx")
        sheet = (book := openpyxl.load_workbook(path)).active
        sheet["G5"] = "eaten"
        book.save(path)
        problem = refusal(operation.record_sheet, path, by="A")
        assert problem.column == sheet["G4"].value
        assert all(tr(words) in str(problem) for words in STATUS_WORDS.values())
    assert problem.fix == "Use not sent, sent, received, received in part or failed."


def test_awkward_names_stay_text_and_the_rounded_figure_means_all(tmp_path):
    plan = fiji_plan()
    operation = Operation.create(plan.scenario, by="A")
    operation.adopt(plan, by="A")
    operation.write(path := tmp_path / "sheet.csv")
    sheet = pd.read_csv(path)
    assert "'@Kits" in set(sheet["Item"])
    sheet.assign(Received=sheet["Planned"].round()).to_csv(path, index=False)
    operation.record_sheet(path, by="A")
    assert list(statuses(operation).values()) == ["received"] * 5


def test_an_old_sheet_cannot_overrule_a_later_entry(operation, tmp_path):
    operation.write(path := tmp_path / "sheet.csv")
    pd.read_csv(path).assign(Status="received", **{"Last entry": 0.0}).to_csv(path, index=False)
    operation.record(HILL, "failed", by="Driver")
    problem = refusal(operation.record_sheet, path, by="A")
    assert (problem.code, problem.row, problem.column) == ("recorded_meanwhile", 4, "Status")
    assert statuses(operation)[FAR] == "planned"


def test_decimal_commas_units_and_waybill_numbers_are_read(operation, tmp_path):
    rows = (
        f"{FAR};Masks;;512,5",
        f"{FAR};Gowns;received;",
        f"{HILL};Masks;received;0,2 t",
        "P1-V3;;sent;",
    )
    operation.record_sheet(filled(tmp_path, *rows, header="delivery;item;status;received"), by="A")
    assert operation.deliveries["received"].tolist() == [512.5, 40, 200, 10, 0, 0]
    assert statuses(operation)[NEAR] == "sent"


@pytest.mark.parametrize(
    ("rows", "code", "row", "column"),
    [
        (["P9-V1,,sent,,"], "unknown_delivery", 3, "Delivery"),
        ([f"{FAR},,eaten,,"], "unknown_status", 3, "Status"),
        ([f"{FAR},Masks,,lots,"], "not_a_number", 3, "Received"),
        ([f"{FAR},Masks,,700,"], "more_than_sent", 3, "Received"),
        ([f"{FAR},Masks,,500,"], "amount_missing", 3, "Received"),
        ([f"{FAR},Soap,,5,"], "item_not_carried", 3, "Item"),
        ([f"{FAR},Masks,sent,5,"], "status_contradicted", 3, "Status"),
        ([f"{FAR},Masks,failed,5,"], "status_contradicted", 3, "Status"),
        ([f"{FAR},,failed,,perhaps"], "not_a_choice", 3, "Rest returned"),
        ([f"{FAR},Masks,,5,", f"{FAR},Masks,,6,"], "row_repeated", 4, "Received"),
    ],
)
def test_an_error_has_its_place_and_records_nothing(operation, tmp_path, rows, code, row, column):
    problem = refusal(operation.record_sheet, filled(tmp_path, f"{NEAR},,sent,,", *rows), by="A")
    assert (problem.code, problem.table, problem.row, problem.column) == (
        code,
        "sheet.csv",
        row,
        column,
    )
    assert set(statuses(operation).values()) == {"planned"}


def test_another_kind_of_file_is_refused(operation, tmp_path):
    path = filled(tmp_path, "Near,5", header="name,Masks")
    assert refusal(operation.record_sheet, path, by="A").code == "no_dispatch_sheet"
