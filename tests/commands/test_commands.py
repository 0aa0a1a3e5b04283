import json
import shutil
import subprocess
import sys

import openpyxl
import pytest

from planner.cli import main
from tests.cases import ROOT, tiny_tables


@pytest.fixture
def folder(tmp_path):
    for name, table in tiny_tables().items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
    return str(tmp_path)


def test_solve_prints_nothing_but_the_documented_json(folder):
    done = subprocess.run(
        [sys.executable, "-m", "planner", "solve", folder, "--json"],
        capture_output=True, text=True, check=True, cwd=ROOT,
    )  # fmt: skip
    plan = json.loads(done.stdout)
    assert plan.keys() >= {"status", "loss", "cost", "loss_bound", "cost_bound", "seconds"}
    assert (plan["status"], plan["cost"], plan["open_centers"]) == ("optimal", 400, ["Hub"])
    assert plan["trips"][0].items() >= {
        "reserve": "Depot", "center": "Hub", "area": "Near", "vehicle": "Truck",
        "count": 1, "km": 50, "hours": 1, "load": {"Masks": 1000},
    }.items()  # fmt: skip
    assert done.stderr == ""


def test_solve_summarises_and_writes_the_plan(folder, tmp_path_factory, capsys):
    out = tmp_path_factory.mktemp("out") / "plan.xlsx"
    assert main(["solve", folder, "--radius", "60", "--out", str(out)]) == 0
    printed = capsys.readouterr().out
    assert "Rent Hub and send 1 vehicle to 1 of 2 areas" in printed
    assert "Far is 100 km by the shortest route; the radius is 60 km." in printed
    assert len(openpyxl.load_workbook(out).sheetnames) > 5


def test_an_impossible_max_loss_exits_1_with_the_least_loss(folder, capsys):
    assert main(["solve", folder, "--max-loss", "5", "--json"]) == 1
    out, err = capsys.readouterr()
    assert json.loads(out)["least"] == pytest.approx(53_000)
    assert "53,000" in err


def test_pareto_lists_plans_by_rising_loss(folder, capsys):
    assert main(["pareto", folder, "--json"]) == 0
    plans = json.loads(capsys.readouterr().out)["plans"]
    assert [(round(plan["loss"]), plan["cost"]) for plan in plans] == [
        (53_000, 400),
        (101_000, 200),
        (200_000, 0),
    ]


@pytest.mark.parametrize("command", ["check", "solve"])
def test_bad_input_exits_2_and_names_the_cell(command, tmp_path, capsys):
    folder = shutil.copytree(ROOT / "data" / "wenzhou", tmp_path / "case")
    demand = folder / "demand.csv"
    demand.write_text(demand.read_text().replace("146000", "-146000"))
    assert main([command, str(folder)]) == 2
    assert "demand, row 2, column Masks: -146000 is negative" in "".join(capsys.readouterr())


def test_check_quotes_the_shortage_of_an_example(capsys):
    assert main(["check", "wenzhou", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["ok"], report["problems"]) == (True, [])
    assert "12,000 in stock against a need of 14,600" in report["findings"][0]


@pytest.mark.parametrize("flag", ["--fairness=2", "--radius=-1", "--budget=nan", "--time-limit=0"])
def test_a_bad_flag_exits_2(flag, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["solve", "wenzhou", flag])
    assert flag.split("=")[0] in capsys.readouterr().err


def test_an_unknown_format_is_refused_before_solving(capsys):
    assert main(["solve", "wenzhou", "--out", "plan.docx"]) == 2
    assert ".xlsx" in capsys.readouterr().err


def test_verbose_logs_the_stages_on_standard_error_alone(capfd):
    assert main(["solve", "wenzhou", "--verbose", "--json"]) == 0
    out, err = capfd.readouterr()
    assert json.loads(out)["trips"]
    steps = [
        "greedy construction",
        "loss: column generation",
        "loss: stage ends",
        "cost: stage ends",
    ]
    assert [err.index(step) for step in steps] == sorted(err.index(step) for step in steps)


def test_solve_writes_the_model_or_says_why_not(folder, tmp_path_factory, capsys):
    model = tmp_path_factory.mktemp("out") / "model.MPS"
    assert main(["solve", folder, "--write-model", str(model)]) == 0
    assert " E need_a1_i1\n" in model.read_text()
    for path, fix in ((model.with_suffix(".txt"), ".lp or .mps"), (model / "a.lp", "Create it")):
        assert main(["solve", folder, "--write-model", str(path)]) == 2
        assert fix in capsys.readouterr().err


def test_a_fault_of_our_own_does_not_exit_as_if_no_plan_kept_the_limit(capsys, monkeypatch):
    monkeypatch.setattr("planner.commands.sweep.run", lambda _: 1 / 0)
    assert main(["sweep", "wenzhou", "--json"]) == 3
    assert "ZeroDivisionError" in json.loads(capsys.readouterr().out)["error"]
