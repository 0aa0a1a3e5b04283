"""The two reference pages say what the code does."""

import re

from planner.exporting.exports import FORMATS
from planner.exporting.scenario_workbook import column_guide
from planner.importing import load, sheet
from planner.plan import Plan
from planner.scenario.checks import MAX_COMBINATIONS, MAX_ROWS
from planner.scenario.schema import LARGEST_NUMBER
from tests.cases import ROOT
from tests.exporting.plans import fiji_plan
from tests.plan.tours import handover

VERSION_4 = ROOT / "tests" / "importing" / "fixtures" / "scenario-v4.xlsx"
FORMAT_PAGE = (ROOT / "docs" / "scenario-format.md").read_text(encoding="utf-8")
EXPORTS_PAGE = (ROOT / "docs" / "exports.md").read_text(encoding="utf-8")


def table_under(heading, page=FORMAT_PAGE):
    section = re.split(r"\n#+ ", page.partition(f"# {heading}\n")[2])[0]
    lines = [line.strip("|") for line in section.splitlines() if line.startswith("|")][2:]
    return [[cell.replace("`", "").strip() for cell in line.split("|")] for line in lines]


def test_the_column_reference_is_the_schema():
    expected = list(column_guide())
    tables = dict.fromkeys(table for table, *_ in expected)
    assert [(table, *row) for table in tables for row in table_under(table)] == expected


def test_the_stated_limits_are_the_real_ones():
    megabytes = (sheet.MAX_FILE_BYTES, sheet.MAX_UNPACKED_BYTES)
    counts = (sheet.MAX_FILES, sheet.MAX_SHEET_ROWS, sheet.MAX_SHEET_COLUMNS, sheet.MAX_CELLS)
    assert [limit for _, limit in table_under("Size limits")] == [
        *(f"{size // 1_000_000} MB" for size in megabytes),
        *(f"{n:,.0f}" for n in (*counts, *MAX_ROWS.values(), MAX_COMBINATIONS, LARGEST_NUMBER)),
    ]


def test_the_small_example_loads(tmp_path):
    for name, text in re.findall(r"`(\w+\.csv)`\n\n```csv\n(.*?)```", FORMAT_PAGE, re.DOTALL):
        (tmp_path / name).write_text(text, encoding="utf-8")
    scenario = load(tmp_path)
    assert (scenario.network.need.tolist(), scenario.warnings) == ([[20000], [12000]], ())


def test_the_exports_page_lists_every_format_column_and_key():
    direct, tours = fiji_plan(), handover()
    promised = Plan.from_dict(load(VERSION_4), tours.to_dict())
    assert [row[0] for row in table_under("Exports", EXPORTS_PAGE)] == [
        f.extension for f in FORMATS
    ]
    assert {
        name: columns.split(", ") for name, _, columns in table_under("Tables", EXPORTS_PAGE)
    } == {
        name: list(dict.fromkeys(re.sub(": .*", ": ITEM", column) for column in table))
        for name, table in (direct.tables | promised.tables).items()
    }
    commands_page = (ROOT / "docs" / "commands.md").read_text("utf-8")
    keys = ", ".join(row[0] for row in table_under("JSON", commands_page)).split(", ")
    assert set(keys) == set(direct.to_dict() | tours.to_dict())
