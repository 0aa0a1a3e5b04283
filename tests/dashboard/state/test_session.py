"""The session without a browser, through the Library page."""

import sqlite3
from contextlib import closing

from streamlit.testing.v1 import AppTest

from planner.library import Library, Snapshot
from tests.cases import ROOT, tiny
from tests.library.helpers import what_if_plan, with_need


def library_page(scenario=None):
    page = AppTest.from_file(ROOT / "pages" / "library.py", default_timeout=60)
    if scenario:
        page.query_params["scenario"] = scenario
    assert not page.run().exception
    return page


def adopting():
    import streamlit as st

    from planner.dashboard.entry import enter_page
    from planner.dashboard.state import session

    enter_page()
    if plan := st.session_state.pop("adopt", None):
        session.adopt(plan)
    st.session_state["adopted"] = session.adopted_plan()


def test_a_link_to_nothing_says_so_and_opens_the_example():
    page = library_page("' OR 1=1 --")
    assert "not in this library" in page.warning[0].value
    assert "Wenzhou" in page.header[0].value


def test_a_page_that_needs_a_scenario_lists_its_errors_and_stops():
    snapshot = with_need(Snapshot.of(tiny().tables), "Far", -1)
    page = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    page.query_params["scenario"] = Library.open().create(snapshot, "First", "")
    assert not page.run().exception
    assert "1 problem to fix" in page.error[0].value
    assert page.get("page_link")[0].proto.label == "Go to the tables"
    assert not page.metric


def test_a_newer_library_is_left_alone_and_the_example_still_works():
    path = Library.open().database.path
    with closing(sqlite3.connect(path)) as connection:
        connection.execute("PRAGMA user_version = 99")
    before = path.read_bytes()
    page = library_page()
    assert "newer release" in page.error[0].value and "Wenzhou" in page.header[0].value
    assert path.read_bytes() == before


def test_adopting_on_an_example_leaves_the_example_as_shipped():
    page = AppTest.from_function(adopting, default_timeout=60)
    page.session_state["adopt"] = what_if_plan()
    assert page.run().session_state["adopted"] == what_if_plan()
    library = Library.open()
    (copy,) = library.entries()
    assert len(library.adoptions(copy.latest.scenario)) == 1
    assert library.adoptions("example-wenzhou") == []


def test_a_plan_adopted_behind_a_colleagues_save_is_refused():
    library, snapshot = Library.open(), Snapshot.of(tiny().tables)
    scenario = library.create(snapshot, "First", "")
    page = AppTest.from_function(adopting, default_timeout=60)
    page.query_params["scenario"] = scenario
    page.run()
    library.save(scenario, with_need(snapshot, "Far", 1), 1, "Colleague", "")
    page.session_state["adopt"] = what_if_plan()
    assert page.run().session_state["adopted"] is None
    assert "Not adopted" in page.run().toast[0].value
    assert library.adoptions(scenario) == [] and library.latest(scenario).number == 2
