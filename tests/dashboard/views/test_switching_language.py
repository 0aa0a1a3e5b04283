"""Another language changes the words, and nothing that was asked or decided."""

import pytest

from planner.dashboard.server import sign_in
from planner.text.catalogues import PSEUDO
from planner.text.language import speaking, tr
from tests.dashboard.views.driving import go
from tests.dashboard.views.test_decisions_kept import Office, close_road, control, said
from tests.library.helpers import removed, set_need


@pytest.fixture
def office(queue, monkeypatch):
    monkeypatch.setattr(sign_in, "identity", lambda: "me")
    return Office(queue)


def switch(app, code):
    app.query_params["lang"] = code
    assert not app.run().exception
    return app


def in_pseudo(message):
    with speaking(PSEUDO):
        return tr(message)


def test_a_what_if_and_its_running_search_go_on(office):
    app = close_road(office.open()).run()
    control(app.text_input, "Budget").set_value("5,000").run()
    jobs, search = list(office.queue.jobs), office.queue.of("solve")[-1]
    switch(app, PSEUDO).run()
    assert control(app.multiselect, in_pseudo("Close a road")).value == [("Hub", "Far")]
    assert control(app.text_input, in_pseudo("Budget")).value == "5.000"
    assert "Hub – Far closed" in said(switch(app, "en"))
    assert office.queue.jobs == jobs and not search.finished


def test_an_adopted_plan_stays_adopted(office):
    app = close_road(office.open())
    office.adopt(app)
    solves = office.queue.of("solve")
    switch(app, PSEUDO)
    assert in_pseudo("Withdraw") in [button.label for button in app.button]
    assert office.queue.of("solve") == solves


def test_what_has_lapsed_is_said_in_the_new_language(office):
    app = office.settle(close_road(office.open()))
    draft = office.other_tab()
    draft.edit(removed(draft.snapshot, "demand", "Far"))
    assert "The tables no longer have Far" in said(office.settle(app))
    assert "The tables no longer have" not in said(switch(app, PSEUDO))


def test_a_budget_is_read_as_the_language_writes_it(office):
    app = switch(office.open(), PSEUDO)
    control(app.text_input, in_pseudo("Budget")).set_value("1.500").run()
    assert office.queue.of("solve")[-1].call[2]["budget"] == 1500


def test_an_emptied_rent_comes_back_and_a_faulty_one_changes_nothing(office):
    app = office.open()
    rent, solves = control(app.text_input, "Its rent").value, office.queue.of("solve")
    control(app.text_input, "Its rent").set_value("").run()
    assert control(app.text_input, "Its rent").value == rent
    assert not control(app.text_input, "Its rent").set_value("lots").run().exception
    assert office.queue.of("solve") == solves


def test_the_library_reads_its_own_notes_in_the_new_language(office):
    app = close_road(office.open())
    set_need(office.other_tab(), "Far", 900)
    office.adopt(app)
    revisions = go(switch(app, PSEUDO), "library").dataframe[0].value
    assert revisions["Note"][0] == in_pseudo("Saved to adopt a plan")
    assert office.library.latest(office.scenario).note == "Saved to adopt a plan"
