"""Whatever the bytes, the answer is a scenario or a clear error; and the size limits hold."""

import io
import random
import zipfile

import openpyxl
import pytest

from planner.exporting.exports import write_plan
from planner.importing import check, load, sheet
from planner.importing.assembly import assemble
from planner.importing.formats.sources import open_files
from planner.importing.outcome import Choices
from planner.scenario import ScenarioError
from tests import cases
from tests.exporting.plans import fiji_plan
from tests.importing.writing import clean_sheets, clean_text, folder, workbook


def message_for(path):
    with pytest.raises(ScenarioError) as refusal:
        load(path)
    (problem,) = refusal.value.problems
    assert problem.fix
    return problem.message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "Nothing here holds"),
        (b"%PDF-1.7", "not a workbook"),
        (b"<html><table><tr><td>1", "not a workbook"),
        (b"PK\3\4 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
)
def test_a_file_of_another_kind(content, cause, tmp_path):
    (path := tmp_path / "a.xlsx").write_bytes(content)
    assert cause in check(path)[-1].message


def test_a_missing_file_and_an_empty_folder(tmp_path):
    assert "does not exist" in message_for(tmp_path / "absent.xlsx")
    assert "holds no workbook" in message_for(tmp_path)


def test_an_exported_plan_is_no_scenario_and_does_not_disturb_one(tmp_path):
    write_plan(fiji_plan(), path := folder(tmp_path) / "plan.xlsx")
    assert "exported plan" in message_for(path)
    for extension in ("csv", "zip", "json"):
        write_plan(fiji_plan(), path.with_suffix(f".{extension}"))
    assert load(path.parent) == cases.wenzhou()


def test_a_newer_format_is_refused_untouched(tmp_path):
    sheets = clean_sheets()
    sheets["settings"].append(["format_version", 5])
    sheets["demand"][0][3] = "A column of the future"
    before = workbook(path := tmp_path / "a.xlsx", sheets).read_bytes()
    assert "newer release" in message_for(path)
    assert path.read_bytes() == before


def test_a_file_over_the_size_limit(tmp_path):
    with (path := tmp_path / "a.csv").open("wb") as file:
        file.truncate(sheet.MAX_FILE_BYTES + 1)
    assert "size limit of 50 MB" in message_for(path)


@pytest.mark.parametrize("member", ["demand.csv", "content.xml"])
def test_a_zip_that_unpacks_too_large_is_refused_unopened(member, tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr(member, "x")
        archive.filelist[0].file_size = sheet.MAX_UNPACKED_BYTES + 1
    assert "size limit of 200 MB" in message_for(path)


@pytest.mark.parametrize(
    ("rows", "limit"), [(sheet.MAX_SHEET_ROWS + 2, "500,000"), (12_000, "5,000")]
)
def test_too_many_rows(rows, limit, tmp_path):
    assert limit in message_for(folder(tmp_path, demand=b"name,Masks\n" + b"A,1\n" * rows))


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_built(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["HZ400000"] = 1
    book.save(path := tmp_path / "a.xlsx")
    assert "3,000,000 cells" in message_for(path)


def damaged(content, chance):
    content = bytearray(content)
    scraps = [
        b"",
        b",",
        b";",
        b'"',
        b"\n",
        b"\0",
        b"\xff",
        b"(",
        b"-",
        b"9" * 30,
        b"Total",
        b" (t)",
    ]
    for _ in range(chance.randint(1, 6)):
        at = chance.randrange(len(content) + 1)
        scrap = chance.choice(
            [*scraps, chance.randbytes(2), content[chance.randrange(at + 1) : at][:40]]
        )
        content[at : at + chance.choice([0, 1, 1, len(scrap), 20])] = scrap
    return bytes(content)


def damaged_inside(content, chance):
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        victim = chance.choice(source.namelist())
        for name in source.namelist():
            part = source.read(name)
            target.writestr(name, damaged(part, chance) if name == victim else part)
    return result.getvalue()


def fuzzed_files(books, seed):
    chance = random.Random(seed)
    if seed % 2:
        name, content = chance.choice(books)
        spoil = damaged_inside if content[:2] == b"PK" and chance.random() < 0.8 else damaged
        return [(name, spoil(content, chance))]
    texts = {name: clean_text(name).encode() for name in clean_sheets()}
    texts["distances"] = chance.choice([b"from,to,km\nDC1,Taishun,9\n", b",DC1,DC2\nShiqu,4,5\n"])
    for name in chance.sample(sorted(texts), 2):
        texts[name] = damaged(texts[name], chance)
    return [(f"{name}.csv", content) for name, content in texts.items()]


def test_damaged_files_give_a_scenario_or_a_clear_error(tmp_path):
    names = ["a.xlsx", "a.xls", "a.ods"]
    books = [(name, workbook(tmp_path / name, clean_sheets()).read_bytes()) for name in names]
    for seed in range(40):
        reading = assemble(open_files(fuzzed_files(books, seed)), Choices())
        errors = [problem for problem in reading.problems if problem.severity == "error"]
        assert (reading.scenario is None) == bool(errors), seed
        assert all(problem.message and problem.fix for problem in errors), seed
