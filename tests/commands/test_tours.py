"""What `solve` and `pareto` print of plans made by hand."""

import pytest

from planner.cli import main
from planner.commands import pareto, solve
from tests.plan import tours


@pytest.fixture
def printed(monkeypatch, capsys):
    def run(command, result):
        module = {"solve": solve, "pareto": pareto}[command]
        monkeypatch.setattr(module, "run_solver", lambda *arguments, **options: result)
        assert main([command, "wenzhou"]) == 0
        return [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]

    return run


def test_solve_lists_each_vehicle_and_its_way(printed):
    lines = printed("solve", tours.handover())
    assert "Hired for 120: 3 vehicles" in lines
    assert "Van 1 Hub 1 1 100 54 min 3 h 9 min 64% by weight, 50% by volume" in lines
    assert "Truck 1: Depot > Hub (unload) > Far > Depot" in lines


def test_solve_leaves_the_center_out_of_a_bypass(printed):
    lines = printed("solve", tours.direct_bypass())
    assert any(line.startswith("Depot > Near 1 x Truck") for line in lines)


def test_pareto_gives_no_percentage_for_a_weak_bound(printed):
    assert printed("pareto", [tours.handover(), tours.bypass()])[-2:] == [
        "1 Hub 5,853 860 3 100% no proof 0 areas",
        "2 none 72,884 430 1 59% no proof 1 area",
    ]
