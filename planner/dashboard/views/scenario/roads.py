"""Measure the roads on an OpenStreetMap extract, or learn the detour from those listed."""

from __future__ import annotations

import re
import uuid
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from planner.dashboard.state import progress, session, solving
from planner.dashboard.views.scenario import uploads
from planner.geography.detour import learn_detour
from planner.geography.roads.api import Progress, survey
from planner.geography.roads.extract import MAX_EXTRACT_BYTES, Upload
from planner.geography.roads.measuring import Measurement, has_stamps, status
from planner.geography.roads.network import CREDIT
from planner.library.settings import with_settings
from planner.scenario import ScenarioError, Tables
from planner.text.formatting import number
from planner.text.language import sentences, tr
from planner.text.markdown import plain

_SLOT, _ASKED, _FAILED = "roads", "roads.asked", "roads.failed"
_LONGEST_SECONDS = 3600
_SUFFIXES = (".pbf", ".osm")
# Not a network path, to which Windows would offer the server's credentials.
_ON_THIS_COMPUTER = re.compile(r"(?![\\/][\\/?])[^\0]+\.(pbf|osm)", re.IGNORECASE)


class _Asked(NamedTuple):
    scenario: str
    ticket: str
    extract: Path | Upload | None
    ferries: bool = False


def roads_panel(tables: Tables) -> None:
    asked: _Asked | None = st.session_state.get(_ASKED)
    with st.container(border=True, key="roads"):
        with st.container():
            if asked and asked.scenario == session.draft().scenario and _follow(asked, tables):
                return
            _show_status(tables) if has_stamps(tables) else _offer_detour(tables)
        label, is_open = tr("Measure roads on a map of your region"), _FAILED in st.session_state
        with st.expander(label, is_open, icon=":material/route:"):
            _ask_for_extract()


def _start(extract: Path | Upload | None, ferries: bool = False) -> None:
    st.session_state[_ASKED] = _Asked(session.draft().scenario, uuid.uuid4().hex, extract, ferries)
    st.rerun()


def _ask_for_extract() -> None:
    st.markdown(
        tr(
            "Bring an OpenStreetMap extract (`.osm.pbf`). They are free at "
            "[download.geofabrik.de](https://download.geofabrik.de) for each country, and at "
            "[extract.bbbike.org](https://extract.bbbike.org) for any area. Nothing is sent "
            "anywhere. Roads that you typed are kept."
        )
    )
    left, right = st.columns(2)
    file = left.file_uploader(
        tr("Upload it"), type=list(_SUFFIXES), max_upload_size=uploads.MOST_MEGABYTES
    )
    path = (
        right.text_input(
            tr("Or name a file on the computer that runs the planner"),
            placeholder=tr("The whole path, ending in .osm.pbf"),
            help=tr("For a file of up to {size} MB.", size=number(MAX_EXTRACT_BYTES // 1_000_000)),
        )
        .strip()
        .strip('"')
    )
    ferries = st.checkbox(tr("Use ferries"))
    if st.button(tr("Measure roads"), type="primary"):
        if file:
            _start(Upload(file.name, file.getvalue()), ferries)
        elif _ON_THIS_COMPUTER.fullmatch(path):
            _start(Path(path), ferries)
        st.error(tr("Upload an extract, or name a file on this computer that ends in .osm.pbf."))


def _follow(asked: _Asked, tables: Tables) -> bool:
    """Whether it is still under way. An edit meanwhile starts it again."""
    task = solving.run(
        _SLOT,
        (asked.ticket, session.draft().snapshot),
        survey,
        tables,
        asked.extract,
        ferries=asked.ferries,
        deadline=_LONGEST_SECONDS,
        updates="on_progress",
        lane="batch",
    )
    if not task.finished:
        opening = tr("Opening the extract")
        doing = task.latest.doing if isinstance(task.latest, Progress) else opening
        progress.watch(task, doing, lambda latest: getattr(latest, "share", 1.0))
        return True
    del st.session_state[_ASKED]
    solving.forget(_SLOT)
    st.session_state[_FAILED] = True
    if isinstance(found := task.latest, Measurement):
        del st.session_state[_FAILED]
        tables = with_settings(tables | {"distances": found.distances}, unlisted_roads="closed")
        for warning in found.warnings:
            if warning.table is None:
                session.notify(warning.words[0])
        session.keep_edit(tables, sentences(found.words(), tr("Undo takes it back.")))
    elif isinstance(task.error, ScenarioError):
        st.error(plain(sentences(*(sentences(*p.words) for p in task.error.problems))))
    elif task.error:
        stopped = tr("Measuring stopped unexpectedly, and nothing was changed.")
        st.error(plain(sentences(stopped, str(task.error))))
    else:
        st.info(tr("Cancelled. Nothing was changed."))
    return False


def _show_status(tables: Tables) -> None:
    found = session.kept("roads", session.draft().snapshot, lambda: status(tables))
    if found is None:
        st.info(
            tr(
                "These roads were measured on a map that this computer lacks. Plans use the table "
                "as it is. To draw and close roads, or to measure new places, bring the extract "
                "again."
            )
        )
        return
    is_done, warnings = found
    with st.container(horizontal=True, vertical_alignment="center"):
        if is_done:
            measured = tr(
                "**Measured on real roads.** A place that you add or move is measured too, and a "
                "row that you edit stays yours. {credit}.",
                credit=tr(CREDIT),
            )
            st.markdown(f":green[:material/check:] {measured}")
        else:
            st.markdown(tr("**Some roads are missing or out of date.**"), width="content")
            if st.button(tr("Measure them now"), type="primary"):
                _start(None)
    for warning in warnings:
        st.warning(plain(sentences(*warning.words)), icon=":material/wrong_location:")


def _offer_detour(tables: Tables) -> None:
    scenario = session.tables_as_scenario()
    if scenario is None or scenario.settings["unlisted_roads"] != "estimate":
        return
    learnt = session.kept("detour", scenario, lambda: learn_detour(scenario))
    if learnt and learnt.is_better:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f":blue[:material/lightbulb:] {plain(learnt.words())}", width="stretch")
            if st.button(tr("Use this detour")):
                session.keep_edit(
                    with_settings(tables, **learnt.settings), tr("The detour is set.")
                )
