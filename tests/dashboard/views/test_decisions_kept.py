"""What was decided stays decided: through edits, reloads, and other people's tabs."""

import pytest
from streamlit.testing.v1 import AppTest

from planner import solve
from planner.dashboard.server import sign_in
from planner.library import Draft, Library, Snapshot
from tests.cases import ROOT, tiny
from tests.dashboard.views.driving import go, press, words
from tests.library.helpers import edited, removed, renamed, set_need

ROAD = ("Hub", "Far")


class Office:
    """One scenario. `owner` is whose browser the next run comes from."""

    def __init__(self, queue):
        self.queue, self.owner, self.library = queue, "me", Library.open()
        self.scenario = self.library.create(Snapshot.of(tiny().tables), "Test", "")

    def open(self):
        app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
        app.query_params["scenario"] = self.scenario
        return self.settle(go(app, "plan"))

    def settle(self, app):
        app.run()
        for job in self.queue.of("solve"):
            if not job.finished:
                job.latest = solve(*job.call[1], budget=job.call[2]["budget"], threads=1)
                self.queue.end(job, "done")
        assert not app.run().exception
        return app

    def other_tab(self):
        return Draft(self.library, self.scenario, self.owner)

    def adopt(self, app):
        press(self.settle(app), "Adopt")
        return self.library.plan(self.library.adoptions(self.scenario)[0])

    def in_force(self):
        return [found.words("") for found in self.library.standing(self.scenario).assumptions]


@pytest.fixture
def office(queue, monkeypatch):
    office = Office(queue)
    monkeypatch.setattr(sign_in, "identity", lambda: office.owner)
    return office


def control(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


def close_road(app):
    control(app.multiselect, "Close a road").set_value([ROAD])
    return app


def roads(plan):
    return {(trip.center, trip.area) for trip in plan.trips}


def said(app):
    return words(app).replace("\\", "")


def test_a_closed_road_a_guarantee_and_a_budget_outlast_an_edit(office):
    app = office.settle(close_road(office.open()))
    control(app.slider, "Fair share").set_value(80).run()
    control(app.text_input, "Budget").set_value("5,000")
    office.adopt(app)
    set_need(office.other_tab(), "Far", 900)
    assert "Adopted plan is stale" in said(office.settle(app))
    assert all(part in said(app) for part in ("Hub – Far closed", "Fairness 80%", "Budget 5,000"))
    plan = office.adopt(app)
    assert plan.scenario.network.need[1, 0] == 900
    assert ROAD not in roads(plan) and ("Annex", "Far") in roads(plan)
    assert (plan.scenario.network.fairness, plan.request.budget) == (0.8, 5000)


def test_an_assumption_binds_a_colleague_until_someone_lifts_it(office):
    office.adopt(close_road(office.open()))
    office.owner = "colleague"
    set_need(office.other_tab(), "Near", 800)
    app = office.open()
    assert ROAD not in roads(office.adopt(app))
    press(app, "Lift")
    assert office.in_force() == [] and "Adopted plan is stale" in said(app)
    assert ROAD in roads(office.adopt(app))


def test_withdrawing_a_plan_does_not_reopen_its_road(office):
    app = close_road(office.open())
    office.adopt(app)
    press(app, "Withdraw")
    assert ROAD not in roads(office.adopt(app))


def test_an_assumption_follows_a_rename_and_says_when_its_place_is_gone(office):
    app = close_road(office.open())
    office.adopt(app)
    draft = office.other_tab()
    draft.edit(renamed(draft.snapshot, "demand", "Far", "Hills"))
    assert "Hub – Hills closed" in said(office.settle(app))
    assert ("Hub", "Hills") not in roads(office.adopt(app))
    draft.refresh()
    draft.edit(removed(draft.snapshot, "demand", "Hills"))
    assert "The tables no longer have Hills." in said(office.settle(app))


def test_a_figure_typed_later_counts_instead_and_says_so(office):
    app = office.open()
    control(app.text_input, "Its rent").set_value("5")
    office.adopt(app)
    draft = office.other_tab()
    draft.edit(edited(draft.snapshot, "capacity", "Hub", "rent", "70"))
    assert "The tables were changed to 70" in said(office.settle(app))
    assert office.adopt(app).scenario.network.rent[0] == 70


def test_a_what_if_and_a_pin_survive_a_reload_and_stay_private(office):
    app = office.settle(close_road(office.open()))
    press(app, "Pin")
    reloaded = office.open()
    assert control(reloaded.multiselect, "Close a road").value == [ROAD]
    assert any(button.label == "Unpin" for button in reloaded.button)
    office.owner = "colleague"
    assert "What-if in place" not in said(office.open())


def test_a_what_if_follows_an_edit(office):
    app = office.settle(close_road(office.open()))
    set_need(office.other_tab(), "Far", 900)
    plan = office.adopt(app)
    assert plan.scenario.network.need[1, 0] == 900 and ROAD not in roads(plan)


@pytest.mark.parametrize("editor", ["me", "colleague"])
def test_a_plan_is_not_adopted_on_stock_cut_in_another_tab(office, editor):
    app = office.open()
    draft = Draft(office.library, office.scenario, editor)
    draft.edit(edited(draft.snapshot, "supply", "Depot", "Masks", "100"))
    if editor == "colleague":
        draft.save(editor, "")
    press(app, "Adopt")
    assert office.library.adoptions(office.scenario) == []
    assert "Not adopted" in app.toast[0].value


def test_a_colleagues_save_makes_the_adopted_plan_stale_beside_my_own_draft(office):
    app = office.open()
    office.adopt(app)
    mine = office.other_tab()
    mine.edit(mine.snapshot.named("Renamed"))
    theirs = Draft(office.library, office.scenario, "colleague")
    set_need(theirs, "Near", 1)
    theirs.save("colleague", "")
    assert "Adopted plan is stale" in said(office.settle(app))
