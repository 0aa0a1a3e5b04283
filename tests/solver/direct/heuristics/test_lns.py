import numpy as np
import pytest

from planner.solver.backends.engines import EngineOptions
from planner.solver.clock import Clock
from planner.solver.direct.heuristics import destroy
from planner.solver.direct.heuristics.greedy import fill_greedily
from planner.solver.direct.heuristics.lns import LargeNeighbourhoodSearch
from planner.solver.direct.heuristics.repair import make_feasible
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Shipments
from planner.solver.direct.model.objective import Objective
from tests.cases import tiny, wenzhou
from tests.solver.direct.cases import root_of, shipments

NEAR, FAR, HUB, ANNEX = 0, 1, 0, 1
OPTIONS = EngineOptions(nodes=20)


def search_from(instance, objective, start, slack=0.0):
    guide = root_of(instance, objective)
    return LargeNeighbourhoodSearch(instance, objective, guide=guide, start=start, slack=slack)


def through(center, network):
    return shipments(network, ((NEAR, 0, center, 0), 1, [1000]), ((FAR, 0, center, 0), 1, [500]))


@pytest.fixture(scope="module")
def greedy():
    instance = Instance.of(wenzhou().network)
    objective, nothing = Objective.of(instance, "loss"), Shipments.none(instance.network)
    return instance, objective, fill_greedily(instance, objective, nothing, Clock(60))


def test_a_step_moves_a_poor_solution_to_the_optimum_and_the_next_changes_nothing():
    instance, rng = Instance.of(tiny().network), np.random.default_rng(0)
    lns = search_from(instance, Objective.of(instance, "loss"), through(ANNEX, instance.network))
    assert lns.step(Clock(60), OPTIONS, rng)
    assert instance.loss(lns.current) == pytest.approx(53_000)
    assert not lns.step(Clock(60), OPTIONS, rng)


def test_every_step_stays_feasible_and_never_adds_loss(greedy):
    instance, objective, start = greedy
    lns, rng = search_from(instance, objective, start), np.random.default_rng(0)
    losses = [instance.loss(start)]
    for _ in range(3):
        lns.step(Clock(60), OPTIONS, rng)
        assert instance.is_feasible(lns.current)
        losses.append(instance.loss(lns.current))
    assert losses == sorted(losses, reverse=True) and losses[-1] < losses[0]


def test_the_penalty_rises_until_the_solution_is_within_the_loss_limit():
    instance, rng = Instance.of(tiny().network), np.random.default_rng(0)
    objective = Objective.of(instance, "cost", limit=53_000)
    lns = search_from(instance, objective, Shipments.none(instance.network))
    for _ in range(12):
        lns.step(Clock(60), OPTIONS, rng)
    assert (instance.loss(lns.current), instance.cost(lns.current)) == pytest.approx((53_000, 400))


def test_it_stalls_without_progress_and_restarts_from_a_better_incumbent_once():
    instance = Instance.of(tiny().network)
    poor, best = (through(center, instance.network) for center in (ANNEX, HUB))
    lns = search_from(instance, Objective.of(instance, "loss"), poor)
    for incumbent_value, has_stalled in ((9, False), (9, True), (8.5, True), (7, False)):
        lns.note_progress(incumbent_value, noticeable=1)
        assert lns.has_stalled(patience=2) == has_stalled
    assert not lns.restart_from(poor)
    assert lns.restart_from(best) and instance.loss(lns.current) == pytest.approx(53_000)
    lns.current = poor
    assert not lns.restart_from(best)


def test_relax_and_fix_makes_every_vehicle_whole(greedy):
    instance, objective, _ = greedy
    flow = root_of(instance, objective, rounding_cuts=False).flow
    lns, blocks = search_from(instance, objective, flow), destroy.blocks(flow, size=2)
    assert (flow.count % 1 > 1e-6).any() and (sum(blocks) == 1).all()
    for areas in blocks:
        lns.make_whole(areas, Clock(60), OPTIONS)
    assert (lns.current.count % 1 == 0).all() and instance.is_feasible(lns.current)


@pytest.mark.parametrize("seed", range(5))
def test_a_destroy_operator_removes_a_part_and_frees_its_areas(greedy, seed):
    instance, objective, solution = greedy
    rng, guide = np.random.default_rng(seed), root_of(instance, objective)
    for chosen in (
        destroy.around_area(instance, solution, guide, 3, rng),
        destroy.around_center(instance, solution, 3, rng),
        destroy.around_reserves(instance, solution, 3, rng),
    ):
        assert 3 <= chosen.removed.sum() < len(solution)
        assert chosen.areas[solution.lanes.area[chosen.removed]].all()


def test_once_packing_breaks_a_guarantee_the_search_leaves_room_for_a_piece():
    # 1,000 kg take 142 pieces of 7 kg, so two vehicles hold 284 and not the 285 of their sum.
    scenario = tiny()
    scenario = scenario.replace(
        items=scenario.items.assign(kg_per_unit=7, unit="piece"),
        demand=scenario.demand.assign(Masks=[285, 0]),
        fairness=1,
    )
    instance, rng = Instance.of(scenario.network), np.random.default_rng(0)
    objective = Objective.of(instance, "cost", scenario.network.worst_loss)
    brimful = shipments(instance.network, ((NEAR, 0, HUB, 0), 2, [285]))
    packed = make_feasible(instance, brimful)
    assert instance.missing(packed).sum() == 1
    lns = search_from(instance, objective, brimful)
    lns.note_repair(lns.current, packed.merged())
    assert lns.step(Clock(60), OPTIONS, rng)
    assert not instance.missing(make_feasible(instance, lns.current)).any()
