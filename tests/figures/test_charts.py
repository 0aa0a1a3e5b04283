import html
from dataclasses import replace

import pytest

from planner.figures import axes
from planner.figures.charts import (
    flow_diagram,
    gap_chart,
    loss_curve_chart,
    loss_progress_chart,
    pareto_chart,
)
from planner.figures.print_front import front_svg
from planner.plan import Progress
from tests.figures.plans import ODD_NAMES, tiny_plan, tiny_scenario
from tests.plan import tours


def test_the_curve_has_a_point_for_each_plan_and_stars_the_recommended_one():
    scenario = tiny_scenario()
    front = [tiny_plan(scenario, loads) for loads in ((1000, 500), (1000, 0), (0, 0))]
    points, ring = pareto_chart(front, chosen=1).data
    assert list(zip(points.x, points.y, strict=True)) == [
        (400, 53_000),
        (200, 101_000),
        (0, 200_000),
    ]
    assert points.marker.symbol == ("star", "circle", "circle")
    assert (ring.x, ring.y) == ((200,), (101_000,))


def test_a_curve_of_one_plan_that_does_nothing_can_be_drawn():
    assert pareto_chart([tiny_plan(tiny_scenario(), (0, 0))]).data[0].x == (0,)


def test_the_loss_curve_is_the_square_of_the_wait_up_to_the_longest():
    [curve] = loss_curve_chart(tiny_plan(tiny_scenario())).data
    assert list(curve.y) == pytest.approx([min(100, hours**2) for hours in curve.x])
    assert curve.x[-1] > 10


def test_the_gap_is_drawn_for_each_goal():
    history = Progress(1, "loss", 100, 60), Progress(2, "loss", 100, 99), Progress(3, "cost", 10, 9)
    loss, cost = gap_chart(replace(tiny_plan(tiny_scenario()), history=history)).data
    assert (loss.y, cost.y) == ((0.4, 0.01), (0.1,))


def test_the_flow_diagram_carries_the_weights_and_keeps_names_as_text():
    [diagram] = flow_diagram(tiny_plan(tiny_scenario({}, ODD_NAMES))).data
    assert diagram.link.value == (1500, 1000, 500)
    assert [html.unescape(label) for label in diagram.node.label[:5]] == list(ODD_NAMES.values())[
        :5
    ]
    assert not any("<" in label for label in diagram.node.label)


@pytest.mark.parametrize(
    ("low", "high"), [(0, 0), (88.4e6, 95.5e6), (1.26e8, 2.8e10), (3e-4, 7e-3)]
)
def test_ticks_enclose_the_values_and_read_differently(low, high):
    ticks = (axes.log_ticks if axes.spans_magnitudes([low, high]) else axes.round_ticks)(low, high)
    assert ticks[0] <= low <= high <= ticks[-1]
    assert len({axes.tick_label(tick) for tick in ticks}) == len(ticks) >= 2


def test_a_bound_that_means_nothing_is_never_drawn_as_a_percentage():
    history = Progress(1, "loss", 100, 1), Progress(2, "loss", 80, 2), Progress(3, "cost", 10, 9)
    plan = replace(tiny_plan(tiny_scenario()), history=history)
    assert [trace.name for trace in gap_chart(plan).data] == ["Cost"]
    [found] = loss_progress_chart(plan).data
    assert found.y == (100, 80)
    assert all(
        "no proof of how close it is" in words and "%" not in words for words in found.hovertext
    )


def test_the_cheapest_plan_that_delivers_as_much_is_marked():
    front = [tours.several_stops(), tours.bypass(), tours.nothing_sent()]
    assert pareto_chart(front).data[0].marker.symbol == ("star", "diamond", "circle")
    assert "Delivers as much" in front_svg(front, front[0])


def test_the_gap_chart_ends_at_the_gaps_that_the_plan_states():
    history = Progress(1, "loss", 52_600, 52_590), Progress(2, "cost", 500, 390)
    plan = replace(tiny_plan(tiny_scenario()), history=history, loss_bound=52_590, cost_bound=390)
    assert [line.y[-1] for line in gap_chart(plan).data] == [plan.loss_gap, plan.cost_gap]
