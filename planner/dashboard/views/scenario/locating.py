"""Look up missing coordinates by name, and have the user confirm them."""

from __future__ import annotations

from functools import partial

import pandas as pd
import streamlit as st

from planner.geography.gazetteer import Town, countries, gazetteer, name_key
from planner.geography.look_up import (
    Candidate,
    Proposal,
    likely_country,
    propose,
    unplaced_names,
    with_coordinates,
)
from planner.scenario import Tables
from planner.text.formatting import counted, listed, number, plural
from planner.text.markdown import plain

_STARTED = "locate_started"
_MOST_QUESTIONS = 25


def locate_panel(current: Tables) -> Tables | None:
    """New tables on the run in which the user confirms; until then None."""
    names = unplaced_names(current)
    if not names:
        st.session_state.pop(_STARTED, None)
        st.caption("Every place has coordinates.")
        return None
    verb = plural(len(names), "has", "have")
    st.markdown(f"{counted(len(names), 'place')} {verb} no coordinates: {plain(listed(names))}.")
    if not st.session_state.get(_STARTED):
        st.button(
            "Look up by name",
            icon=":material/travel_explore:",
            on_click=st.session_state.update,
            args=({_STARTED: True},),
            help="Searches a list of the world's towns that comes with the planner.",
        )
        return None
    with st.spinner("Searching the list of towns. The first search takes a few seconds."):
        guess = likely_country(current)
        codes = [None, *countries()]
        country = st.selectbox(
            "Country",
            codes,
            index=codes.index(guess) if guess in codes else 0,
            format_func=lambda code: countries().get(code or "", "Any country"),
            width=320,
        )
        proposals = propose(current, country)
    chosen = _confirm_clear([found for found in proposals if not found.doubt])
    chosen |= _ask_about([found for found in proposals if found.doubt and found.candidates])
    if missing := [found.name for found in proposals if not found.candidates]:
        st.info(
            f"Not found: {plain(listed(missing, most=12))}. "
            "Click the map to place them, or type their coordinates."
        )
    st.caption("Each position is the middle of a town. Towns from GeoNames (CC BY 4.0).")
    label = f"Use these coordinates for {counted(len(chosen), 'place')}"
    if st.button(label, type="primary", disabled=not chosen, key="locate_confirm"):
        del st.session_state[_STARTED]
        return with_coordinates(current, chosen)
    return None


def _describe(candidate: Candidate, name: str) -> str:
    town = candidate.town
    if not town.country:
        return f"{town.name}, as placed in another table"
    parts = [f"{town.name}, {countries().get(town.country, town.country)}"]
    other_names = gazetteer().named(name) + gazetteer().named_in_part(name)
    if name_key(town.name) not in name_key(name) and town in other_names:
        parts[0] += f", also known as {name}"
    if town.population:
        parts.append(f"{number(town.population)} people")
    if candidate.neighbour is not None:
        parts.append(f"{number(candidate.km)} km from {candidate.neighbour}")
    return " · ".join(parts)


def _describe_with_position(candidate: Candidate, name: str) -> str:
    return f"{_describe(candidate, name)} · {candidate.town.lat:.2f}, {candidate.town.lon:.2f}"


def _confirm_clear(proposals: list[Proposal]) -> dict[str, Town]:
    if not proposals:
        return {}
    best = [found.candidates[0] for found in proposals]
    rows = pd.DataFrame(
        {
            "Use": True,
            "Place": [found.name for found in proposals],
            "Found": [_describe(found.candidates[0], found.name) for found in proposals],
            "Latitude": [candidate.town.lat for candidate in best],
            "Longitude": [candidate.town.lon for candidate in best],
        }
    )
    ticked = st.data_editor(rows, hide_index=True, disabled=list(rows.columns[1:]))["Use"]
    pairs = zip(proposals, ticked, strict=True)
    return {found.name: found.candidates[0].town for found, use in pairs if use}


def _ask_about(proposals: list[Proposal]) -> dict[str, Town]:
    chosen = {}
    for found in proposals[:_MOST_QUESTIONS]:
        answer = st.selectbox(
            f"**{plain(found.name)}**: {found.doubt}",
            found.candidates,
            index=None,
            format_func=partial(_describe_with_position, name=found.name),
            placeholder="Choose a town, or leave it without coordinates",
        )
        if answer is not None:
            chosen[found.name] = answer.town
    if len(proposals) > _MOST_QUESTIONS:
        st.caption(
            f"{number(len(proposals) - _MOST_QUESTIONS)} more will be asked once these are placed."
        )
    return chosen
