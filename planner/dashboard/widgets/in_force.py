"""The notice on every page of what is assumed beyond the tables, and of a what-if overtaken."""

from __future__ import annotations

import hashlib

import streamlit as st

from planner.analysis.assuming import Outcome
from planner.dashboard.state import current, session
from planner.dashboard.state.current import Overlay
from planner.scenario.assumptions import Assumption
from planner.text.language import marked, sentences, tr, trn
from planner.text.markdown import bullets, plain

_SUSPENDED = marked("Your what-if does without it. Adopting that would lift it.")


def show_in_force() -> None:
    assumed, laid, in_force = session.assumed(), current.overlay(), session.in_force()
    currency = assumed.scenario.currency if assumed else ""
    if in_force:
        outcomes = assumed.outcomes if assumed else tuple(map(Outcome, in_force.values()))
        title = trn(
            "**{count} assumption** from an adopted plan, for everyone",
            "**{count} assumptions** from an adopted plan, for everyone",
            len(outcomes),
        )
        with (
            st.expander(title, expanded=True, icon=":material/rule:"),
            st.container(horizontal=True, gap="medium"),
        ):
            for stored, outcome in zip(in_force, outcomes, strict=True):
                is_suspended = laid is not None and outcome.assumption in laid.suspends
                remark = tr(_SUSPENDED) if is_suspended else outcome.remark
                _show_one(stored, outcome, remark, currency)
    if laid is not None:
        _show_overtaken(laid, currency)


def _show_one(stored: Assumption, outcome: Outcome, remark: str, currency: str) -> None:
    words = outcome.assumption.words(currency)
    line = f"**{plain(words)}**" if outcome.holds else f"~~{plain(words)}~~"
    if remark:
        line += f" :{'gray' if outcome.is_in_tables else 'orange'}[{plain(remark)}]"
    with st.container(
        horizontal=True, vertical_alignment="center", gap="xsmall", width="content", wrap=False
    ):
        st.markdown(line)
        st.button(
            tr("Lift"),
            # By content, so that a late click cannot lift whatever has taken this one's place.
            key=f"lift.{hashlib.sha256(repr(stored).encode()).hexdigest()}",
            help=tr("Stop assuming this, for everyone. The tables then count as they stand."),
            on_click=session.lift,
            args=(stored, words),
        )


def _show_overtaken(laid: Overlay, currency: str) -> None:
    if laid.is_foreign:
        st.warning(
            tr(
                "**The what-if in place is a plan pinned under other tables.** "
                "It cannot be adopted for these."
            ),
            icon=":material/history:",
        )
    elif laid.lapsed or laid.is_replanned:
        lines = [
            sentences(
                tr("{assumption} no longer holds.", assumption=o.assumption.words(currency)),
                o.remark,
            )
            for o in laid.lapsed
        ]
        if laid.is_replanned:
            lines.append(
                tr("The plan that you had chosen no longer fits, so it is worked out anew.")
            )
        st.warning(
            bullets(lines, most=4), title=tr("Your what-if has changed"), icon=":material/tune:"
        )
        st.button(tr("Understood"), key="in_force.understood", on_click=_accept, args=(laid,))


def _accept(laid: Overlay) -> None:
    current.ask(laid.question)
