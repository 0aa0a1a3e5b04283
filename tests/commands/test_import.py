import json

import planner
from planner.cli import main
from tests.cases import shared
from tests.importing.writing import folder

LEDGER = "Who,What,Qty,State\nTaishun,Masks,5,ok\nTaishun,Masks,2,ok\nTaishun,Masks,90,lost\n"
FLAGS = ["--as", "demand", "--name", "Who", "--item", "What", "--quantity", "Qty"]


def command(tmp_path, *flags):
    (tmp_path / "scenario").mkdir(exist_ok=True)
    (tmp_path / "ledger.csv").write_text(LEDGER)
    return [
        "import",
        str(tmp_path / "ledger.csv"),
        "--into",
        str(folder(tmp_path / "scenario")),
        *flags,
    ]


def test_it_says_what_was_left_out_and_added_up(tmp_path, capsys):
    assert main(command(tmp_path, *FLAGS, "--where", "State=ok", "--sum")) == 0
    printed = capsys.readouterr().out
    assert "1 row left out: State is not ok." in printed
    assert ["Masks", "kg", "97", "90", "7", "931,000"] in map(str.split, printed.splitlines())
    assert planner.load(tmp_path / "scenario").network.need.tolist() == [[7, 0]]


def test_a_failure_names_its_cause_also_in_json(tmp_path, capsys):
    assert main(command(tmp_path, *FLAGS)) == 2
    assert "row 3, column Who" in capsys.readouterr().err
    assert main(command(tmp_path, *FLAGS, "--json")) == 2
    assert json.loads(capsys.readouterr().out)["problems"][0]["code"] == "repeated_rows"
    assert len(planner.load(tmp_path / "scenario").demand) == 5


def test_the_brazilian_ledger_with_its_states(tmp_path, capsys):
    files = shared("real-files")
    flags = "--as demand --name requisitante --item material --quantity quantidade --sum --json"
    arguments = ["import", files / "brazil-distribuicao_epi.csv", "--into", folder(tmp_path)]
    arguments += [*flags.split(), "--coordinates", files / "brazil-estados.csv", "--only-joined"]
    assert main(list(map(str, arguments))) == 0
    assert json.loads(capsys.readouterr().out)["rows_read"] == 7055
    acre = planner.load(tmp_path).demand.set_index("name").loc["Acre"]
    assert acre[["Máscara Cirúrgica", "Álcool", "lat"]].tolist() == [1_365_750, 2429.9, -8.77]
