"""The Scenario page keeps its place and its figures when the visitor's language changes."""

from streamlit.testing.v1 import AppTest

from planner.library import Library, Snapshot
from planner.library.settings import settings_of, with_settings
from planner.scenario import blank_tables
from planner.scenario.edits import with_cells
from planner.scenario.links import names_in
from tests.cases import ROOT, tiny
from tests.dashboard.views.driving import go, press


def opened(tables, code):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=60)
    app.query_params["scenario"] = Library.open().create(Snapshot.of(tables), "Test", "")
    return switched(go(app, "scenario"), code)


def switched(app, code):
    app.query_params["lang"] = code
    assert not app.run().exception
    return app


def tables_of(app):
    return app.session_state["session.draft"].snapshot.tables()


def cells_of(app):
    return app.session_state["grid.demand"].frame.stack().dropna().tolist()


def test_the_open_tab_stays_open_and_its_numbers_follow_the_language(queue):
    app = opened(with_settings(tiny().tables, fairness=0.5), "en")
    app.session_state["scenario.tab"] = "Settings"
    switched(app, "es")
    assert app.text_input(key="setting.fairness.es").value == "0,5"
    assert settings_of(tables_of(app))["fairness"] == 0.5


def test_the_grid_is_made_anew_in_another_language(queue):
    app = opened(with_cells(tiny().tables, "demand", {"Far": {"Masks": 1500.5}}), "en")
    assert "1,500.5" in cells_of(app)
    assert "1.500,5" in cells_of(switched(app, "es"))


def test_an_item_from_the_catalogue_is_named_in_the_language_of_whoever_adds_it(queue):
    tables = with_cells(blank_tables(), "demand", {"Gulu": {"lat": 2.8, "lon": 32.3}})
    app = opened(tables, "fr")
    app.multiselect(key="add_items.guide.items").set_value(["Gloves"]).run()
    press(app, "Ajouter ces articles")
    assert names_in(tables_of(app), "items") == ["Gants"]
    assert tables_of(app)["items"]["unit"].tolist() == ["pair"]
