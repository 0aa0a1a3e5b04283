"""Without the dashboard: find a scenario in the library, say what to plan for, and adopt a plan."""

from __future__ import annotations

from datetime import datetime

import numpy as np

from planner.analysis.assuming import Assumed, assume
from planner.library import Adoption, Library, Snapshot
from planner.operation.ledger import Ledger, named
from planner.operation.messages import Refusal, refused
from planner.plan import Plan
from planner.scenario import Scenario
from planner.scenario.problems import nearest_name

_NAMES = ("items", "units", "reserves", "centers", "areas")
_AMOUNTS = ("stock", "need", "on_hand", "in_transit")


def open_ledger(name: str) -> Ledger:
    """By id or by name. An archived scenario yields its name to one in use."""
    library = Library.open()
    entries = library.entries()
    called = [entry for entry in entries if entry.latest.name.casefold() == name.casefold()]
    found = [entry for entry in entries if entry.latest.scenario == name]
    found = found or [entry for entry in called if not entry.archived] or called
    if len(found) > 1:
        raise refused(Refusal.NAME_NOT_UNIQUE(name=name, ids=[e.latest.scenario for e in found]))
    if not found:
        nearest = nearest_name(name, (entry.latest.name for entry in entries))
        raise refused(Refusal.NOT_IN_LIBRARY(name=name, nearest=nearest))
    return Ledger(library, found[0].latest.scenario)


def new_ledger(scenario: Scenario, author: str) -> Ledger:
    library = Library.open()
    with library.database.transaction(write=True):
        snapshot = Snapshot.of(scenario.tables).named(library.free_name(scenario.name))
        return Ledger(library, library.create(snapshot, named(author), "Added to adopt a plan"))


def to_plan_for(ledger: Ledger) -> Assumed:
    """The latest revision, under the assumptions in force."""
    library, scenario = ledger.library, ledger.scenario
    with library.database.transaction():
        tables = library.snapshot(scenario, library.latest(scenario).number).tables()
        in_force = list(library.in_force(scenario).values())
    return assume(Scenario(tables), in_force)


def check_same_goods(ledger: Ledger, scenario: Scenario) -> None:
    """A plan for last round's stock must not be adopted for this one."""
    present = to_plan_for(ledger).scenario
    own, now = scenario.network, present.network
    if any(getattr(own, names) != getattr(now, names) for names in _NAMES) or not all(
        np.allclose(getattr(own, amounts), getattr(now, amounts), rtol=1e-9, atol=0)
        for amounts in _AMOUNTS
    ):
        raise refused(Refusal.PLAN_FOR_OTHER_TABLES(name=present.name))


def adopt(ledger: Ledger, plan: Plan, author: str, start: datetime | None) -> Adoption:
    library, scenario = ledger.library, ledger.scenario
    with library.database.transaction(write=True):
        check_same_goods(ledger, plan.scenario)
        library.adopt(scenario, library.latest(scenario).number, plan, named(author))
        ledger.journal.set_start((adoption := ledger.newest()).id, start)
    return adoption
