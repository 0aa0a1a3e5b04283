"""Place a site, new or listed, by clicking the map."""

from __future__ import annotations

import streamlit as st
from streamlit_folium import st_folium

from planner.dashboard.state import session
from planner.dashboard.views.scenario.row_forms import row_title
from planner.dashboard.widgets.relabelling import choice_key
from planner.figures.maps import base_map, places_map, scene_json, scene_layer
from planner.figures.scene import draft_scene
from planner.scenario import Tables
from planner.scenario.edits import with_cells
from planner.scenario.links import folded, names_in
from planner.text.language import tr
from planner.text.markdown import plain

_MAP = "placing.map"
_DECIMALS = 5  # about a metre
_ENOUGH_TO_FRAME = 3


def place(tables: Tables, table: str, name: str, lat: float, lon: float) -> Tables:
    """Move the place of that name, or add it."""
    spot = {"lat": round(lat, _DECIMALS), "lon": round((lon + 180) % 360 - 180, _DECIMALS)}
    return with_cells(tables, table, {name: spot})


def show_placing(tables: Tables) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        table = st.segmented_control(
            tr("Kind of place"),
            ["demand", "supply", "capacity"],
            default="demand",
            required=True,
            format_func=row_title,
            key=choice_key("placing.table"),
        )
        name = st.selectbox(
            tr("Place"),
            list(dict.fromkeys(filter(None, names_in(tables, str(table))))),
            index=None,
            accept_new_options=True,
            placeholder=tr("Choose one, or type a new name"),
            key=f"placing.name.{table}",
            width=320,
        )
    st.caption(
        tr("Click the map where **{place}** is.", place=plain(name))
        if name
        else tr("Choose a place or name a new one, then click the map where it is.")
    )
    scene = draft_scene(tables)
    # With the places as a layer of their own, the map keeps its zoom from click to click.
    framed = len(scene.places) >= _ENOUGH_TO_FRAME
    st_folium(
        base_map(scene.view, draft=True) if framed else places_map(tables),
        feature_group_to_add=scene_layer(scene_json(scene)) if framed else None,
        key=_MAP,
        height=520,
        use_container_width=True,
        returned_objects=["last_clicked"],
        on_change=_clicked,
    )


def _clicked() -> None:
    click = (st.session_state.get(_MAP) or {}).get("last_clicked")
    table = st.session_state.get("placing.table")
    name = st.session_state.get(f"placing.name.{table}")
    if not click:
        return
    if not (table and folded(name)):
        session.notify(tr("Choose a place above the map first."))
        return
    session.set_tables(place(session.tables(), table, str(name), click["lat"], click["lng"]))
    session.notify(tr("Placed {place}.", place=name))
