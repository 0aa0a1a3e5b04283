from dataclasses import replace

from planner.analysis.curve import beats, curve_through, successor, with_point
from planner.analysis.prices import is_rough
from planner.figures import palette
from planner.figures.print_front import front_caption, front_svg
from planner.plan import Progress, Request
from planner.solver.pareto import front_from
from tests.cases import tiny
from tests.figures.plans import tiny_plan, wasteful_plan

BEST, HALF, NOTHING = (tiny_plan(tiny(), loads) for loads in ((1000, 500), (1000, 0), (0, 0)))
WASTEFUL = wasteful_plan(tiny())


def test_the_given_plan_takes_the_place_of_its_copy():
    curve = curve_through(BEST, [replace(BEST), HALF, NOTHING])
    assert curve[0] is BEST and curve[1:] == [HALF, NOTHING]
    assert successor(BEST, curve) is None
    assert curve_through(BEST, [WASTEFUL]) == [BEST]


def test_a_better_plan_joins_the_curve_and_never_replaces_the_given_one():
    assert curve_through(WASTEFUL, [BEST, NOTHING]) == [WASTEFUL, BEST, NOTHING]
    assert curve_through(HALF, [BEST, NOTHING]) == [BEST, HALF, NOTHING]


def test_a_successor_answers_the_same_question_with_the_bounds_that_still_hold():
    standing = replace(WASTEFUL, loss_bound=50_000, cost_bound=300, seconds=7)
    point = replace(BEST, request=Request(budget=405), loss_bound=BEST.loss, status="optimal")
    better = successor(standing, [HALF, point, NOTHING])
    assert (better.open_centers, better.trips) == (BEST.open_centers, BEST.trips)
    assert (better.request, better.status, better.seconds) == (Request(), "feasible", 7)
    assert (better.loss_bound, better.cost_bound) == (50_000, 300)
    assert successor(better, [standing, point]) is None


def test_a_plan_over_the_budget_or_for_other_inputs_succeeds_none():
    assert successor(replace(HALF, request=Request(budget=250)), [BEST]) is None
    assert successor(HALF, [tiny_plan(tiny(coverage_radius_km=900))]) is None


def test_a_saving_within_the_tolerance_wins_but_the_loss_never_creeps_up():
    scenario = tiny(loss_tolerance=0.01)
    dear, cheap = wasteful_plan(scenario), tiny_plan(scenario, (1000, 495))
    assert beats(cheap, dear)
    assert not beats(cheap, replace(dear, history=(Progress(1, "loss", dear.loss / 1.01, 0),)))
    assert not beats(cheap, replace(dear, request=Request(budget=500)))


def test_guarantees_rank_above_loss_and_loss_within_the_tolerance_is_no_gain():
    fair = tiny(fairness=0.8)
    assert beats(tiny_plan(fair, (900, 600)), tiny_plan(fair, (1000, 500)))
    assert not beats(tiny_plan(fair, (1000, 500)), tiny_plan(fair, (900, 600)))
    assert not beats(BEST, tiny_plan(tiny(), (990, 510)))
    assert beats(BEST, tiny_plan(tiny(), (900, 600)))


def test_an_added_point_displaces_only_those_that_are_no_better():
    assert with_point([WASTEFUL, NOTHING], BEST) == [BEST, NOTHING]
    assert with_point([WASTEFUL, NOTHING], BEST, keep=[WASTEFUL]) == [WASTEFUL, BEST, NOTHING]


def test_a_front_is_found_from_a_given_plan():
    curve = curve_through(BEST, front_from(BEST, points=4, time_limit=10))
    assert curve[0] is BEST and [plan.cost for plan in curve] == [400, 200, 0]
    assert successor(BEST, curve) is None


def test_the_briefing_marks_its_own_plan_and_no_other():
    front = [BEST, HALF, NOTHING]
    for plan in (WASTEFUL, BEST, HALF):
        drawn = front_svg(front, plan).split("<circle ")
        [orange] = [part for part in drawn if f'r="4.5" fill="{palette.ORANGE}"' in part]
        assert orange.partition(" r=")[0] == drawn[-1].partition(" r=")[0]  # the ring
        assert "recommended" not in front_caption(front, plan)
    assert front_caption(front, WASTEFUL).endswith("it costs 100 less and loses the same.")
    assert "better" not in front_caption(front, HALF)


def test_a_price_is_rough_where_the_searches_left_room_that_rivals_it():
    def proven(plan, cost_gap=0.0):
        return replace(plan, loss_bound=plan.loss, cost_bound=plan.cost * (1 - cost_gap))

    assert not is_rough(proven(BEST), proven(HALF))
    assert not is_rough(proven(BEST, 0.03), proven(HALF))
    assert is_rough(proven(WASTEFUL, 0.1), proven(BEST))
    assert is_rough(proven(BEST), HALF)
