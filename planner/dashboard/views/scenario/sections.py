"""The Scenario page's toolbar and tabs."""

from __future__ import annotations

import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.static import STATIC
from planner.dashboard.views.scenario.catalogue_forms import catalogue_buttons
from planner.dashboard.views.scenario.grid import show_grid
from planner.dashboard.views.scenario.importing import TAB_ORDER, import_panel
from planner.dashboard.views.scenario.locating import locate_panel
from planner.dashboard.views.scenario.placing import show_placing
from planner.dashboard.views.scenario.roads import roads_panel
from planner.dashboard.views.scenario.row_forms import row_buttons, stray_columns
from planner.dashboard.views.scenario.settings_form import show_settings
from planner.dashboard.views.scenario.table_import import table_import_panel
from planner.dashboard.widgets.relabelling import choice_key, tabs_key
from planner.dashboard.widgets.saving import download_tables
from planner.dashboard.widgets.scripts import run_script
from planner.dashboard.widgets.shelf import new_scenario_menu
from planner.exporting.scenario_workbook import template_workbook
from planner.exporting.spreadsheet import XLSX_MIME
from planner.importing.examples import EXAMPLES
from planner.library import LibraryError
from planner.library.records import EXAMPLE_PREFIX
from planner.library.settings import is_tours
from planner.scenario import TABLES, Tables
from planner.scenario.readiness import needs_coordinates, unplaced_names
from planner.text.language import in_language, sentences, tr, trc


def show_toolbar() -> None:
    draft = session.draft()
    # Not callbacks: an edit that arrives with the click must be in the draft first.
    if st.button(tr("Undo"), icon=":material/undo:", disabled=not draft.can_undo):
        draft.undo()
        st.rerun()
    if st.button(tr("Redo"), icon=":material/redo:", disabled=not draft.can_redo):
        draft.redo()
        st.rerun()
    new_scenario_menu()
    download_tables(tr("Download workbook"), "scenario.download")


def show_tabs(tables: Tables) -> None:
    """Only the open tab is drawn, which keeps large scenarios quick."""
    is_offered = {"center_vehicles": is_tours(tables), "in_transit": False}
    # Hidden and not left out, since tabs whose labels change can forget which one is open.
    hidden = [-1] + [TAB_ORDER.index(t) for t, o in is_offered.items() if not (o or len(tables[t]))]
    tabs = ", ".join(f'.st-key-scenario-tab [role=tab][data-key="{at}"]' for at in hidden)
    st.html(f"<style>{tabs} {{display: none}}</style>")
    labels = [
        *(TABLES[name].title for name in TAB_ORDER),
        tr("Settings"),
        tr("Map"),
        trc("the name of a tab", "Upload"),
    ]
    key = tabs_key("scenario.tab", labels)
    *grids, settings, on_map, upload = st.tabs(labels, key=key, on_change="rerun")
    for table, tab in zip(TAB_ORDER, grids, strict=True):
        if tab.open:
            with tab:
                _show_table(tables, table)
    if settings.open:
        with settings:
            show_settings()
    if on_map.open:
        with on_map:
            show_placing(tables)
            if unplaced_names(tables) and not needs_coordinates(tables, session.problems()):
                locate_panel(tables)  # else it stands above the tabs
    if upload.open:
        with upload:
            _show_upload()


def hold_clicks_after_edits() -> None:
    run_script(STATIC / "hold_clicks.js")


def show_example_notes() -> None:
    draft = session.draft()
    example = EXAMPLES.get(draft.scenario.removeprefix(EXAMPLE_PREFIX))
    if draft.is_example and example and example.notes:
        with st.expander(tr("About this example: what is real and what is assumed")):
            st.markdown(example.notes)


def _show_table(tables: Tables, table: str) -> None:
    schema, count = TABLES[table], len(tables[table])
    st.markdown(tr("**{rows}.** {about}", rows=schema.counted(count), about=schema.explanation))
    if table == "distances":
        roads_panel(tables)
    show_grid(table)
    if table == "vehicles" and not is_tours(tables):
        st.caption(
            tr("For stop times, shifts and reloading, set Delivery to tours under Settings.")
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        row_buttons(table, count)
        catalogue_buttons(table)
        st.caption(
            tr("Type in a cell or paste from a spreadsheet. Point at a heading for its meaning.")
        )
    stray_columns(tables, table)
    with st.expander(tr("Replace this table from a file or pasted text"), icon=":material/upload:"):
        table_import_panel(tables, table, "tab")


def _show_upload() -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        ways = {
            "new": tr("A new scenario in the library"),
            "replace": tr("A replacement for these tables"),
        }
        way = st.radio(
            tr("Open the upload as"),
            ways,
            format_func=ways.__getitem__,
            key=choice_key("upload.as"),
            horizontal=True,
            width="stretch",
        )
        st.download_button(
            tr("Download a template"),
            in_language(template_workbook),
            file_name=trc("a file's name", "scenario-template") + ".xlsx",
            mime=XLSX_MIME,
            on_click="ignore",
            icon=":material/description:",
            help=tr("A workbook that explains each column, with an example."),
        )
    uploaded = import_panel()
    if uploaded is not None and way == "new":
        try:
            session.start_scenario(uploaded, "Uploaded")
        except LibraryError as fault:
            session.notify(sentences(tr("No new scenario could be made."), str(fault)))
        else:
            session.notify(tr("The upload is open as a new scenario."))
            st.rerun()
    if uploaded is not None:
        session.keep_edit(uploaded, tr("The tables are replaced. Undo brings them back."))
