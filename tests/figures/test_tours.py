import json
from dataclasses import replace

import pytest

from planner.figures.assumptions import assumptions
from planner.figures.charts import flow_diagram
from planner.figures.maps import scene_json
from planner.figures.print_map import flow_svg, map_svg
from planner.figures.scene import plan_scene
from planner.figures.timeline import spells, timeline_chart
from tests.plan import tours


@pytest.fixture(scope="module")
def handover():
    return tours.handover()


def test_a_course_has_the_stops_of_the_table_in_their_order():
    plan = tours.reload()
    scene = plan_scene(plan)
    [course] = scene.courses
    names = [scene.places[call.place].name for call in course.calls]
    assert names == list(plan.driving_tables["stops"]["place"])
    assert [call.line for call in course.calls[:3]] == [
        "At the start: loads 700 kg",
        "After 24 min: passes through",
        "After 1 h: unloads 700 kg",
    ]
    assert course.calls[0].onward == "20 km. 700 kg on board: 70% full by weight, 55% by volume"
    assert [call.loaded for call in course.calls[:4]] == [True, True, False, True]


def test_the_maps_draw_tours_in_place_of_legs(handover):
    scene = plan_scene(handover)
    drawn = json.loads(scene_json(scene))
    assert [tour["name"] for tour in drawn["tours"]] == ["Truck 1", "Van 1", "Truck 2"]
    assert len({tour["colour"] for tour in drawn["tours"]}) == 3 and drawn["legs"] == []
    printed = map_svg(scene)
    assert printed.count('class="tour"') == 3 and ">Van 1<" in printed


def test_the_flow_diagram_follows_the_goods_and_has_no_circle(handover):
    scene = plan_scene(handover)
    assert {leg.name: leg.kg for leg in scene.legs} == {
        "Depot → Hub": 1000, "Depot → Near": 700, "Hub → Far": 680, "Hub → Hill": 320,
    }  # fmt: skip
    assert flow_diagram(handover).data[0].link.value == (1000, 700, 680, 320)
    assert ">Centers<" in flow_svg(scene)
    assert ">Centers<" not in flow_svg(plan_scene(tours.bypass()))


def test_the_timeline_shows_a_van_waiting_for_its_goods(handover):
    van = [spell for spell in spells(handover.flows) if spell.row == 1]
    assert [(spell.activity, round(spell.start, 2), round(spell.end, 2)) for spell in van] == [
        ("Waiting", 0, 0.9),
        ("Loading", 0.9, 0.9),
        ("Driving loaded", 0.9, 1.9),
        ("Unloading", 1.9, 2.15),
        ("Driving empty", 2.15, 3.15),
    ]
    assert timeline_chart(handover).layout.yaxis.ticktext == ("Truck 1", "Van 1", "Truck 2")


def test_a_reload_takes_its_time_and_passing_a_center_none():
    lasting = [spell for spell in spells(tours.reload().flows) if spell.end > spell.start]
    work = [(spell.activity, *spell.lines) for spell in lasting if len(spell.lines) == 1]
    assert work == [
        ("Unloading", "Near"), ("Loading", "Depot"), ("Unloading", "Far"), ("Unloading", "Hill"),
    ]  # fmt: skip


def test_a_direct_plan_and_an_empty_one_have_a_timeline():
    ticks = timeline_chart(tours.direct_bypass()).layout.yaxis.ticktext
    assert ticks == ("1 × Truck to Near", "1 × Truck to Far")
    assert timeline_chart(tours.nothing_sent()).data == ()


def test_the_assumptions_fit_the_kind_of_plan(handover):
    touring, direct = (" ".join(assumptions(plan)) for plan in (handover, tours.direct_bypass()))
    assert "the way home included" in touring and "one trip" not in touring
    assert "Van: 15 min at each stop" in touring
    assert "paid one way" in direct and "with or without a center" in direct
    assert "Hire is paid once" in direct and "Only weight" not in direct
    linear = replace(handover, scenario=handover.scenario.replace(waiting_curve="linear"))
    assert "in step with the wait" in " ".join(assumptions(linear))
