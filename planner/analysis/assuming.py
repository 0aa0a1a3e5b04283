"""Find what a variant assumes beyond the tables, and lay that over tables edited since."""

from __future__ import annotations

import hashlib
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from planner.geography.roads.measured import roads_of, with_closures
from planner.scenario.assumptions import (
    Assumption,
    Budget,
    Override,
    Promised,
    ReserveOut,
    RoadClosed,
    StretchClosed,
    Value,
    Values,
)
from planner.scenario.closures import Closure
from planner.scenario.problems import ScenarioError
from planner.scenario.scenario import Scenario
from planner.scenario.schema import CLOSED, PLACE_TABLES, SETTINGS, TABLES, Tables
from planner.scenario.stamps import STAMP, is_measured
from planner.scenario.variants import (
    NO_PROMISE,
    on_roads,
    place_key,
    promises_changed,
    promises_of,
    promises_table,
    reserves_out,
    stretches_closed,
)
from planner.text.formatting import listed
from planner.text.language import tr, trn

# Beyond this, the values changed in one column are one assumption, not one each.
_MOST_APART = 12
_FEWEST_SCALED = 3
_TABLES_OF_CELLS = [name for name, table in TABLES.items() if table.named_by == 1]

Cells = Mapping[tuple[str, str], Value]


class Outcome(NamedTuple):
    """How an assumption fared on the tables. `remark` says what the reader would not expect."""

    assumption: Assumption
    holds: bool = True
    remark: str = ""
    is_in_tables: bool = False


@dataclass(frozen=True)
class Assumed:
    """The tables with assumptions laid over them, and an outcome for each in turn."""

    scenario: Scenario
    budget: float | None
    outcomes: tuple[Outcome, ...]


def assumptions_of(variant: Scenario, tables: Scenario) -> list[Assumption]:
    """What `variant` assumes, of the places, items and vehicles that `tables` has too."""
    if variant == tables:
        return []
    out = [name for name in reserves_out(variant, tables) if name in variant.network.reserves]
    already = _closed_both_ways(tables)
    found: list[Assumption] = [
        RoadClosed((start,), (end,))
        for ends, (start, end) in _closed_both_ways(variant).items()
        if ends not in already
    ]
    found += (StretchClosed(*closure) for closure in stretches_closed(variant, tables))
    found += map(ReserveOut, out)
    for table in _TABLES_OF_CELLS:
        before = _cells(tables, table)
        overrides = [
            Override(row, column, before[row, column], value)
            for (row, column), value in _cells(variant, table).items()
            if before.get((row, column), value) != value and not (table == "supply" and row in out)
        ]
        found += _grouped(table, overrides)
    promised = promises_changed(variant, tables)
    return found + [Promised(*key, *bounds) for key, bounds in promised.items()]


def assume(tables: Scenario, assumptions: Sequence[Assumption]) -> Assumed:
    """One that would make the tables wrong is left out, and its outcome says why."""
    try:
        return _assume_all(tables, assumptions, {})
    except ScenarioError:
        refused: dict[int, str] = {}
        for position in range(len(assumptions)):
            try:
                _assume_all(tables, assumptions[: position + 1], refused)
            except ScenarioError as error:
                problem = next(found for found in error.problems if found.severity == "error")
                refused[position] = tr("It conflicts with the tables: {problem}", problem=problem)
        return _assume_all(tables, assumptions, refused)


@lru_cache(maxsize=32)
def substance(scenario: Scenario) -> str:
    """A digest of all that a plan depends on, so not of the name or the order of the rows."""
    cells = {table: dict(_cells(scenario, table)) for table in _TABLES_OF_CELLS}
    # Libraries hold these digests, so what formats 3 and 4 added counts only where it is used.
    cells["settings"]["format_version", "value"] = 2
    for name in ("detour_growth", "cover_days"):
        if scenario.settings[name] == SETTINGS[name].default:
            del cells["settings"][name, "value"]
    later = [*map(cells.pop, ("on_hand", "in_transit", "daily_use")), promises_of(scenario)]
    parts: list[object] = [sorted(part.items()) for part in cells.values()]
    if any(later):
        parts.append([sorted(part.items()) for part in later])
    if scenario.settings["closed_stretches"]:
        parts.append(sorted(closure[:2] for closure in scenario.stamps.closures))
    rows = scenario.tables["distances"].drop(columns=STAMP, errors="ignore")
    roads = sorted(map(repr, rows.to_numpy(object).tolist()))
    return hashlib.sha256(repr([parts, roads]).encode()).hexdigest()


def alike(first: Scenario, second: Scenario) -> bool:
    return first == second or substance(first) == substance(second)


def _assume_all(
    scenario: Scenario, assumptions: Sequence[Assumption], refused: Mapping[int, str]
) -> Assumed:
    changed: Tables = {}
    budget, outcomes, closures = None, [], list[Closure]()
    promises = dict(promises_of(scenario))
    for position, assumption in enumerate(assumptions):
        if position in refused:
            outcomes.append(Outcome(assumption, False, refused[position]))
        elif isinstance(assumption, Budget):
            budget = assumption.amount
            outcomes.append(Outcome(assumption))
        elif isinstance(assumption, RoadClosed):
            outcomes.append(_close(assumption, scenario, changed))
        elif isinstance(assumption, StretchClosed):
            outcomes.append(_cut(assumption, scenario, closures))
        elif isinstance(assumption, ReserveOut):
            outcomes.append(_take_out(assumption, scenario, changed))
        elif isinstance(assumption, Promised):
            outcomes.append(_promise(assumption, scenario, promises))
        else:
            outcomes.append(_override(assumption, scenario, changed))
    if promises != promises_of(scenario):
        changed["promises"] = promises_table(promises)
    if closures:
        scenario = with_closures(scenario, [*scenario.stamps.closures, *closures], **changed)
    elif changed:
        scenario = scenario.replace(**changed)
    return Assumed(scenario, budget, tuple(outcomes))


def _cut(stretch: StretchClosed, scenario: Scenario, closures: list[Closure]) -> Outcome:
    if stretch in (StretchClosed(*closure) for closure in scenario.stamps.closures):
        return _in_tables(stretch)
    if roads_of(scenario) is None:
        return Outcome(stretch, False, tr("Its road network is not here. Measure the roads again."))
    closures.append(stretch.closure)
    return Outcome(stretch)


def _close(road: RoadClosed, scenario: Scenario, changed: Tables) -> Outcome:
    """A new length in the tables does not reopen it."""
    key = place_key(scenario)
    places = set(map(key, scenario.network.places))
    pairs = [(a, b) for a in road.starts for b in road.ends if {key(a), key(b)} <= places]
    if not pairs:
        return _missing(road, [n for n in road.starts + road.ends if key(n) not in places])
    already = _closed_both_ways(scenario)
    if not (pairs := [pair for pair in pairs if frozenset(map(key, pair)) not in already]):
        return _in_tables(road)
    rows = _editable(scenario, "distances", changed)
    closed = pd.DataFrame([(*pair, CLOSED) for pair in pairs], columns=["from", "to", "km"])
    changed["distances"] = pd.concat(
        [rows[~on_roads(scenario, rows, pairs)], closed], ignore_index=True
    )
    return Outcome(road)


def _take_out(reserve: ReserveOut, scenario: Scenario, changed: Tables) -> Outcome:
    """Whatever the tables now say that it holds."""
    network = scenario.network
    if reserve.name not in network.reserves:
        return _missing(reserve, [reserve.name])
    at = network.reserves.index(reserve.name)
    if not (network.stock[at].any() or network.fleet[at].any()):
        return _in_tables(reserve)
    _editable(scenario, "supply", changed).loc[at, [*network.items, *network.vehicles]] = 0.0
    return Outcome(reserve)


def _promise(
    promise: Promised,
    scenario: Scenario,
    promises: dict[tuple[str, str], tuple[float | None, float | None]],
) -> Outcome:
    network, bounds = scenario.network, (promise.at_least, promise.at_most)
    for name, known in ((promise.area, network.areas), (promise.item, network.items)):
        if name not in known:
            return _missing(promise, [name])
    if promises.get((promise.area, promise.item), NO_PROMISE) == bounds:
        return _in_tables(promise)
    promises[promise.area, promise.item] = bounds
    return Outcome(promise)


def _override(values: Values, scenario: Scenario, changed: Tables) -> Outcome:
    """A figure typed into the tables since is the later word, and wins."""
    cells, table = _cells(scenario, values.table), values.table
    found = {o: cells[o.row, o.column] for o in values.overrides if (o.row, o.column) in cells}
    if not found:
        rows, first = {row for row, _ in cells}, values.overrides[0]
        return _missing(values, [first.column if first.row in rows else first.row])
    overruled = [o for o, value in found.items() if value not in (o.before, o.after)]
    if len(overruled) == len(found):
        remark = tr("The tables were changed to other figures, which count instead.")
        if len(found) == 1:
            now = values.value_in_words(overruled[0], found[overruled[0]], scenario.currency)
            remark = tr("The tables were changed to {value}, which counts instead.", value=now)
        return Outcome(values, False, remark)
    due = [o for o, value in found.items() if value == o.before]
    for override in due:
        _write(_editable(scenario, table, changed), TABLES[table].key, override)
    if overruled:
        remark = trn(
            "Except {count} figure edited since.",
            "Except {count} figures edited since.",
            len(overruled),
        )
        return Outcome(values, remark=remark)
    return Outcome(values) if due else _in_tables(values)


def _in_tables(assumption: Assumption) -> Outcome:
    return Outcome(assumption, remark=tr("The tables now say so too."), is_in_tables=True)


def _missing(assumption: Assumption, names: Sequence[str]) -> Outcome:
    return Outcome(assumption, False, tr("The tables no longer have {names}.", names=listed(names)))


def _editable(scenario: Scenario, table: str, changed: Tables) -> pd.DataFrame:
    if table not in changed:
        changed[table] = scenario.tables[table].astype(object)
    return changed[table]


def _write(frame: pd.DataFrame, key: str, override: Override) -> None:
    rows = frame.index[frame[key] == override.row]
    row = rows[0] if len(rows) else len(frame)  # a center with no vehicles has no row for them
    frame.loc[row, [key, override.column]] = [override.row, override.after]


def _cells(scenario: Scenario, table: str) -> Cells:
    """What counts in planning, by row and column: a blank need is what its people need."""
    network = scenario.network
    if table == "settings":
        names = [name for name in scenario.settings if name not in ("name", "closed_stretches")]
        return {(name, "value"): scenario.settings[name] for name in names}
    if table == "center_vehicles":
        frame = pd.DataFrame(network.center_fleet, network.centers, network.vehicles)
    else:
        frame = scenario.tables[table].set_index(TABLES[table].key)
    if table == "demand":
        frame[list(network.items)] = network.need
    return {
        (row, column): None if isinstance(value, float) and math.isnan(value) else value
        for column in frame
        for row, value in zip(frame.index, frame[column].tolist(), strict=True)
    }


def _grouped(table: str, overrides: Iterable[Override]) -> Iterator[Values]:
    fixed = {column.name for column in TABLES[table].columns}
    groups: dict[str, list[Override]] = defaultdict(list)
    for override in overrides:
        groups[override.column if override.column in fixed else ""].append(override)
    for group in groups.values():
        whole = Values(table, tuple(group))
        is_scaled = table in PLACE_TABLES and len(group) >= _FEWEST_SCALED and whole.factor
        if is_scaled or len(group) > _MOST_APART:
            yield whole
        else:
            yield from (replace(whole, overrides=(override,)) for override in group)


def _closed_both_ways(scenario: Scenario) -> dict[frozenset[str], tuple[str, str]]:
    distances, key = scenario.distances, place_key(scenario)
    is_closed = distances["km"].astype(object) == CLOSED
    by_hand = distances[is_closed & ~is_measured(distances)]
    closed = {
        frozenset(map(key, road)): road for road in zip(by_hand["from"], by_hand["to"], strict=True)
    }
    if closed:
        one_way = distances[~is_closed & on_roads(scenario, distances, list(closed.values()))]
        for road in zip(one_way["from"], one_way["to"], strict=True):
            closed.pop(frozenset(map(key, road)), None)
    return closed
