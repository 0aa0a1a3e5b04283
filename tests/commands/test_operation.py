import json

import pytest

from planner import load
from planner.cli import main
from planner.exporting.scenario_workbook import scenario_workbook
from tests.cases import tiny


@pytest.fixture
def book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.xlsx").write_bytes(scenario_workbook(tiny(name="Valley").tables))
    return "in.xlsx"


def test_two_rounds_from_the_command_line(book, tmp_path, capsys):
    def run(line, code=0):
        assert main(line.split()) == code
        return capsys.readouterr()

    started = run(f"solve {book} --adopt --by Officer --start 2027-03-05T07:30 --papers p.html")
    assert 'Adopted as plan 1 of "Valley"' in started.err
    assert (
        "adopted by Officer" in (papers := (tmp_path / "p.html").read_text()) and "08:30" in papers
    )
    assert "Recorded 2 deliveries." in run("dispatch Valley --sent P1 --by Store").err
    run("dispatch Valley --received P1-V2 --amount Masks=800 --returned --by Clinic --out s.csv")
    assert (
        "received in part (the rest returned)  Clinic  Masks 800 of 1,000 kg"
        in run("dispatch Valley").out
    )
    assert "Nothing was saved." in run("next-round Valley --days 3 --dry-run").out
    line = (
        "next-round Valley --days 3 --add Depot Masks 50 --rents-paid --by Officer --out next.xlsx"
    )
    result = json.loads(run(f"{line} --json").out)
    assert (result["round"], result["saved"], result["balance"][0]["stock"]) == (2, True, 250)
    assert load("next.xlsx").network.need[:, 0].tolist() == [200, 500]

    assert "made for other stock" in run(f"solve {book} --adopt --by Officer", 2).err
    assert json.loads(run("solve library:Valley --adopt --by Officer --json").out)["cost"] == 300
    rows = json.loads(run("dispatch Valley --json").out)["deliveries"]
    assert [(row["delivery"], row["status"]) for row in rows] == [
        ("P2-V1", "planned"),
        ("P2-V2", "planned"),
        ("P1-V1", "sent"),
    ]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve in.xlsx --adopt", "Give your name."),
        ("solve in.xlsx --papers p.pdf", "End its name in one of: .html"),
        ("check library:Valley", 'no scenario "Valley"'),
        ("dispatch Valley", 'no scenario "Valley"'),
        ("next-round Valley --days 1", "No round was started."),
        ("roads library:Valley", "Scenario page"),
    ],
)
def test_bad_input_exits_2(book, capsys, line, words):
    assert main(line.split()) == 2
    assert words in "".join(capsys.readouterr())
