from html.parser import HTMLParser

from planner.exporting.briefing import briefing_html
from planner.importing.examples import load_example
from planner.plan import Plan
from planner.plan.wording import decision, proof
from tests.figures.plans import ODD_NAMES, tiny_plan, tiny_scenario
from tests.plan.tours import handover


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.attributes, self.figures, self.text = set(), set(), [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= dict(attributes).keys()
        if tag == "svg":
            self.figures.append(dict(attributes)["aria-label"])

    def handle_data(self, data):
        self.text += data


def test_the_briefing_has_every_part_and_needs_nothing_else():
    scenario = tiny_scenario().replace(coverage_radius_km=120)
    plan, *_ = front = [tiny_plan(scenario, loads) for loads in ((1000, 500), (1000, 0), (0, 0))]
    page = Page(briefing_html(plan, front))
    assert page.figures == ["Map of the plan", "Loss against cost"]
    for part in (
        decision(plan),
        proof(plan),
        "500 kg",
        "Spending 200 less would raise the loss from 53,000 to 101,000.",
        "Coverage radius: 120 km.",
        "None of the 6 road lengths is estimated.",
        scenario.fingerprint[:12],
    ):
        assert part in page.text
    assert not page.attributes & {"src", "href"}
    assert "script" not in page.tags


def test_without_coordinates_the_flows_stand_in_for_the_map():
    page = Page(briefing_html(tiny_plan(tiny_scenario({}), (1000, 0))))
    assert page.figures == ["Flows from reserves through centers to areas"]
    assert "Within reach, but sent nothing: Far." in page.text


def test_names_stay_text():
    page = Page(briefing_html(tiny_plan(tiny_scenario(names=ODD_NAMES))))
    assert not page.tags & {"img", "script", "b", "u"}
    for key in ("Hub", "Far", "Masks", "Truck"):
        assert ODD_NAMES[key] in page.text


def test_an_example_says_which_figures_are_invented():
    page = Page(briefing_html(Plan(load_example("kenya"), (), ())))
    assert "It describes no real event" in page.text
    assert "GeoNames (CC BY 4.0)" in page.text
    assert "These are the 40 worst served of the areas that go short, of 52." in page.text


def test_a_tours_briefing_lists_each_vehicle_and_all_that_is_paid():
    text = Page(briefing_html(handover())).text
    for part in (
        "Depot → Hub (unload) → Far → Depot",
        "64% by weight, 50% by volume",
        "100 in rent, 120 in hire and 640 in transport",
        "no proof of how close it is",
        "Delivery: tours.",
    ):
        assert part in text
