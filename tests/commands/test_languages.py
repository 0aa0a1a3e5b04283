import json
import re

import pytest

from planner import load
from planner.cli import main
from planner.exporting.exports import FORMATS, WAYBILLS
from planner.exporting.scenario_workbook import scenario_workbook, template_workbook
from planner.text.catalogues import LANGUAGES, PSEUDO
from planner.text.language import in_language
from tests.cases import tiny
from tests.exporting.plans import fiji_plan
from tests.foreign import english_in, foreign_scenario
from tests.plan.tours import handover


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("delivery", ["direct", "tours"])
def test_no_command_prints_english_in_another_language(tmp_path, capsys, delivery):
    scenario = foreign_scenario(delivery)
    (tmp_path / "1.xlsx").write_bytes(scenario_workbook(scenario.tables))
    for line in (
        "check 1.xlsx",
        "solve 1.xlsx --time-limit 1 --adopt --by Ж",
        "pareto 1.xlsx --time-limit 1",
        f"dispatch {scenario.name} --sent P1 --by Ж",
        f"dispatch {scenario.name}",
        f"next-round {scenario.name} --days 2 --by Ж",
    ):
        assert main([*line.split(), "--lang", PSEUDO]) == 0
        assert english_in("".join(capsys.readouterr())) == set(), line


def test_json_is_the_same_in_every_language_and_the_papers_are_not(tmp_path, capsys):
    (tmp_path / "1.xlsx").write_bytes(scenario_workbook(tiny(coverage_radius_km=60).tables))
    printed = set()
    for code in LANGUAGES:
        for name in ("1.xlsx", "absent.xlsx"):
            main(["--lang", code, "check", name, "--json"])
        printed.add(capsys.readouterr().out)
    assert len(printed) == 1
    main(["solve", "1.xlsx", "--json", "--lang", "zh", "--papers", "1.html"])
    assert json.loads(capsys.readouterr().out)["findings"][0].startswith("Far is 100 km")
    assert "运单" in (tmp_path / "1.html").read_text("utf-8")


def test_the_help_and_a_flags_error_are_in_the_language(capsys):
    for line, words in (("solve --help", "rayon de couverture"), ("solve x --gap 9", "de 0 à 1")):
        with pytest.raises(SystemExit):
            main([*line.split(), "--lang", "fr"])
        assert words in "".join(capsys.readouterr())


@pytest.mark.parametrize("make", [fiji_plan, handover])
@pytest.mark.parametrize("code", ["zh", "fr", "es"])
def test_exports_for_programs_are_alike_and_papers_can_be_made(make, code):
    plan = make()
    for kind in (*FORMATS, WAYBILLS):
        own, english = in_language(kind.content, code)(plan), kind.content(plan)
        if kind.extension == ".html":
            assert re.search(f'<html lang="{code}'.encode(), own)
        elif kind.extension not in (".xlsx", ".zip"):  # these hold the time of writing
            assert own == english


@pytest.mark.parametrize("written", LANGUAGES)
def test_a_workbook_reads_back_the_same_in_any_language(tmp_path, written):
    scenario = foreign_scenario("tours")
    (tmp_path / "1.xlsx").write_bytes(in_language(scenario_workbook, written)(scenario.tables))
    (tmp_path / "2.xlsx").write_bytes(in_language(template_workbook, written)())
    (tmp_path / "3.xlsx").write_bytes(template_workbook())
    for code in LANGUAGES:
        own, template = (in_language(load, code)(name) for name in ("1.xlsx", "2.xlsx"))
        assert (own, own.warnings) == (scenario, load("1.xlsx").warnings)
        assert (template, template.warnings) == (load("3.xlsx"), ())
