import io
import zipfile

import openpyxl
import pytest

from planner.exporting.exports import FORMATS, WAYBILLS
from planner.exporting.plan_workbook import plan_workbook
from planner.exporting.scenario_workbook import scenario_workbook, template_workbook
from planner.importing import load
from planner.text.catalogues import ENGLISH, LANGUAGES, PSEUDO
from planner.text.language import in_language, speaking, tr
from tests.exporting.plans import fiji_plan
from tests.plan.tours import handover

pytestmark = pytest.mark.parametrize("code", sorted({*LANGUAGES, PSEUDO} - {ENGLISH}))


def unpacked(content):
    """A zip holds the time at which it was made."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return content
    archive = zipfile.ZipFile(io.BytesIO(content))
    return {name: archive.read(name) for name in archive.namelist()}


def number_formats(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return [[cell.number_format for row in sheet for cell in row] for sheet in book]


@pytest.mark.parametrize("make_plan", [fiji_plan, handover])
def test_what_programs_read_is_the_same_in_any_language(code, make_plan):
    plan = make_plan()
    for kind in (kind for kind in FORMATS if not kind.is_paper):
        assert unpacked(in_language(kind.content, code)(plan)) == unpacked(kind.content(plan))


@pytest.mark.parametrize("make_plan", [fiji_plan, handover])
def test_a_plans_workbook_is_translated_and_keeps_its_decimals(code, make_plan):
    plan = make_plan()
    with speaking(code):
        content, summary = plan_workbook(plan), tr("Summary")
    assert openpyxl.load_workbook(io.BytesIO(content)).sheetnames[0] == summary != "Summary"
    assert number_formats(content) == number_formats(plan_workbook(plan))


def test_a_waybill_has_its_blanks_in_any_language(code):
    plan = handover()
    english, own = (in_language(WAYBILLS.content, c)(plan).decode() for c in (ENGLISH, code))
    assert f'<html lang="{code}">' in own
    assert "Waybill" not in own
    assert own.count('class="blanks"') == english.count('class="blanks"')


def test_a_scenarios_workbook_and_the_template_read_back_the_same(code, tmp_path):
    tables, path = handover().scenario.tables, tmp_path / "scenario.xlsx"
    for build in (template_workbook, lambda: scenario_workbook(tables)):
        read = []
        for written_in in (ENGLISH, code):
            path.write_bytes(in_language(build, written_in)())
            read.append((load(path), openpyxl.load_workbook(path)["Guide"]["A1"].value))
        (scenario, guide), (own_scenario, own_guide) = read
        assert own_scenario == scenario
        assert own_guide != guide
