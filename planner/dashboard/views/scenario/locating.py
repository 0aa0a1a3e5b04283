"""Look up missing coordinates by name, and have the user confirm them."""

from __future__ import annotations

import math
from collections.abc import Mapping

import pandas as pd
import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.widgets.relabelling import choice_key
from planner.geography.gazetteer import CREDIT, Town, countries
from planner.geography.look_up import Candidate, Proposal, likely_country, propose, with_coordinates
from planner.scenario import Tables
from planner.scenario.edits import TableEdit
from planner.scenario.links import names_in
from planner.scenario.readiness import unplaced_names
from planner.scenario.remembered import COUNTRY, remembered, remembering
from planner.text.formatting import in_full, listed, number
from planner.text.language import tr, trc, trn
from planner.text.markdown import plain

_STARTED = "locate.started"
_QUESTIONS_A_PAGE = 10
_ROWS_IN_VIEW, _ROW_PIXELS = 6, 33


def start_look_up(parents: Mapping[str, str]) -> None:
    """`parents` says what the places of a file lie in, which the tables do not hold."""
    st.session_state[_STARTED] = session.draft().scenario, dict(parents)


def locate_panel(tables: Tables) -> None:
    names = unplaced_names(tables)
    scenario, parents = st.session_state.get(_STARTED, (None, {}))
    is_started = scenario == session.draft().scenario
    with st.container(horizontal=True, vertical_alignment="center"):
        unplaced = trn(
            "**{count} place has no coordinates:** {names}.",
            "**{count} places have no coordinates:** {names}.",
            len(names),
            names=plain(listed(names)),
        )
        st.markdown(unplaced, width="content")
        if not is_started:
            st.button(
                tr("Look up by name"),
                icon=":material/travel_explore:",
                type="primary",
                on_click=start_look_up,
                args=({},),
                help=tr("Searches the world's towns and districts, with no internet."),
            )
            return
    snapshot = session.draft().snapshot
    with st.spinner(tr("Searching the towns and districts. The first search takes a few seconds.")):
        guess = session.kept("country", snapshot, lambda: likely_country(tables))
        known = countries()
        codes = [None, *known]
        country = st.selectbox(
            tr("Country"),
            codes,
            index=codes.index(guess) if guess in codes else 0,
            format_func=lambda code: known.get(code or "", tr("Any country")),
            width=320,
        )
        proposals = session.kept(
            "look_up", (snapshot, country), lambda: propose(tables, country, parents)
        )
    chosen = _confirm_clear([found for found in proposals if not found.doubt], not country)
    chosen |= _ask_about([found for found in proposals if found.doubt and found.candidates])
    removed = _ask_to_remove(tables, [found.name for found in proposals if not found.candidates])
    st.caption(tr(CREDIT))
    label = trn(
        "Use these coordinates for {count} place",
        "Use these coordinates for {count} places",
        len(chosen),
    )
    if removed and not chosen:
        label = trn("Remove {count} area", "Remove {count} areas", len(removed))
    if st.button(label, type="primary", disabled=not (chosen or removed), key="locate_confirm"):
        tables = with_coordinates(tables, chosen)
        if removed:
            tables = TableEdit(tables, "demand").apply(deleted=removed)
        if country != guess or (country and COUNTRY in remembered(tables)):
            tables = remembering(tables, {COUNTRY: country})
        if not unplaced_names(tables):
            del st.session_state[_STARTED]
        session.keep_edit(
            tables, tr("The coordinates are filled in.") if chosen else tr("Removed.")
        )


def _height(rows: int) -> int:
    return _ROW_PIXELS * (min(rows, _ROWS_IN_VIEW) + 1) + 2


def _confirm_clear(proposals: list[Proposal], with_country: bool) -> dict[str, Town]:
    if not proposals:
        return {}
    best = [found.candidates[0] for found in proposals]
    rows = pd.DataFrame(
        {
            "Use": True,
            "Place": [found.name for found in proposals],
            "Found": [candidate.words(with_country=with_country) for candidate in best],
            "Latitude": [in_full(candidate.town.lat) for candidate in best],
            "Longitude": [in_full(candidate.town.lon) for candidate in best],
        }
    )
    ticked = st.data_editor(
        rows,
        column_config={
            "Use": trc("take this match", "Use"),
            "Place": tr("Place"),
            "Found": trc("the town that a name matched", "Found"),
            "Latitude": st.column_config.TextColumn(tr("Latitude"), alignment="right"),
            "Longitude": st.column_config.TextColumn(tr("Longitude"), alignment="right"),
        },
        hide_index=True,
        disabled=list(rows.columns[1:]),
        height=_height(len(rows)),
        row_height=_ROW_PIXELS,
        alt=tr("Places that were found"),
    )["Use"]
    pairs = zip(proposals, ticked, strict=True)
    return {found.name: found.candidates[0].town for found, use in pairs if use}


def _ask_about(proposals: list[Proposal]) -> dict[str, Town]:
    """No doubtful match is taken unless the user takes it, singly or all together."""
    if not proposals:
        return {}
    lead = trn("**{count} match to check.**", "**{count} matches to check.**", len(proposals))
    st.markdown(f":orange[:material/warning:] {lead}")
    rows = [(found.name, found.doubt, found.candidates[0].words()) for found in proposals]
    st.dataframe(
        pd.DataFrame(rows, columns=["Place", "Doubt", "Likeliest"]),
        column_config={"Place": tr("Place"), "Doubt": tr("Doubt"), "Likeliest": tr("Likeliest")},
        hide_index=True,
        height=_height(len(rows)),
        row_height=_ROW_PIXELS,
        alt=tr("Doubtful matches"),
    )
    takes_all = st.checkbox(
        tr("Take the likeliest for each. The Map tab can move any of them later.")
    )
    chosen = {found.name: found.candidates[0].town for found in proposals if takes_all}
    with st.expander(tr("Choose for each")):
        pages = math.ceil(len(proposals) / _QUESTIONS_A_PAGE)
        page = st.pagination(pages) if pages > 1 else 1
        for at, found in enumerate(proposals):
            key = f"locate.{found.name}"
            if at // _QUESTIONS_A_PAGE == page - 1:
                st.selectbox(
                    plain(found.name),
                    found.candidates,
                    index=None,
                    format_func=_with_position,
                    placeholder=found.doubt,
                    key=choice_key(key),
                    persist_state="page",
                )
            if (answer := st.session_state.get(key)) in found.candidates:
                chosen[found.name] = answer.town
    return chosen


def _with_position(candidate: Candidate) -> str:
    lat, lon = number(candidate.town.lat, 2), number(candidate.town.lon, 2)
    return f"{candidate.words()} · " + tr("{latitude}, {longitude}", latitude=lat, longitude=lon)


def _ask_to_remove(tables: Tables, missing: list[str]) -> list[int]:
    """The rows of demand to remove: a ledger also names ministries, which are no place."""
    if not missing:
        return []
    st.markdown(
        tr(
            "**Not found:** {names}. Place each on the Map tab, or type its coordinates.",
            names=plain(listed(missing, most=12)),
        )
    )
    rows = [at for at, name in enumerate(names_in(tables, "demand")) if name in missing]
    label = trn(
        "Or remove this area and its needs", "Or remove these areas and their needs", len(rows)
    )
    return rows if rows and st.checkbox(label) else []
