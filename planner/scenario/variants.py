"""The changes that the what-if controls make to a scenario, and how to name them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

import numpy as np
import pandas as pd

from planner.scenario.closures import Closure, read_closures
from planner.scenario.names import name_keys
from planner.scenario.scenario import Scenario
from planner.scenario.schema import CLOSED, SETTINGS, TABLES, choice_title
from planner.scenario.stamps import is_measured
from planner.text.formatting import amount, days, listed, money, percent
from planner.text.language import language, marked, tr

_PAIRS_REMEMBERED = 32  # each run of a page compares the same two
Road = tuple[str, str]
Promises = Mapping[tuple[str, str], tuple[float | None, float | None]]
"""At least and at most, by area and item. Two blanks are no promise."""
NO_PROMISE = (None, None)
_CENTER_WITH_STATUS = {
    "optional": marked("{center} optional"),
    "open": marked("{center} open"),
    "closed": marked("{center} closed"),
}


def with_center(scenario: Scenario, center: str, column: str, value: float | str) -> Scenario:
    capacity = scenario.capacity
    capacity.loc[capacity["name"] == center, column] = value
    return scenario.replace(capacity=capacity)


def reserves_out(scenario: Scenario, base: Scenario) -> list[str]:
    """The reserves that hold something in `base` and nothing in `scenario`."""
    working = set(working_reserves(scenario))
    return [name for name in working_reserves(base) if name not in working]


def working_reserves(scenario: Scenario) -> list[str]:
    network = scenario.network
    holding = np.flatnonzero(network.stock.any(axis=1) | network.fleet.any(axis=1))
    return [network.reserves[at] for at in holding]


def with_reserves_out(scenario: Scenario, base: Scenario, names: Iterable[str]) -> Scenario:
    """Exactly `names` are emptied; any other that was gets back what it holds in `base`."""
    held = [*scenario.network.items, *scenario.network.vehicles]
    supply, original = scenario.supply.set_index("name"), base.supply.set_index("name")
    restored = reserves_out(scenario, base)
    supply.loc[restored, held] = original.loc[restored, held]
    supply.loc[list(names), held] = 0
    return scenario.replace(supply=supply.reset_index())


def roads_closed(scenario: Scenario, base: Scenario) -> list[Road]:
    already = set(_closed_rows(base))
    return [road for road in _closed_rows(scenario) if road not in already]


def stretches_closed(scenario: Scenario, base: Scenario) -> list[Closure]:
    own, already = (read_closures(s.settings["closed_stretches"]) for s in (scenario, base))
    return [closure for closure in own if closure[:2] not in {other[:2] for other in already}]


def with_roads_closed(scenario: Scenario, base: Scenario, roads: Iterable[Road]) -> Scenario:
    """Exactly `roads` are closed, both ways, beyond those that `base` closes."""
    closed = list(roads)
    reopened = [road for road in roads_closed(scenario, base) if road not in closed]
    rows = [
        scenario.distances[~on_roads(base, scenario.distances, reopened)],
        base.distances[on_roads(base, base.distances, reopened)],
    ]
    kept = pd.concat(rows).astype(object)
    new = pd.DataFrame([(*road, CLOSED) for road in closed], columns=["from", "to", "km"])
    distances = pd.concat(
        [kept[~on_roads(base, kept, closed)], new.astype(object)], ignore_index=True
    )
    variant = scenario.replace(distances=distances)
    # With every road open again the rows may differ from the baseline's in order alone.
    same_rows = set(variant.distances.itertuples(index=False)) == set(
        base.distances.itertuples(index=False)
    )
    return scenario.replace(distances=base.distances) if same_rows else variant


def promises_of(scenario: Scenario) -> Promises:
    rows = scenario.promises.astype(object)
    return {
        (area, item): (least, most)
        for area, item, least, most in rows.where(rows.notna(), None).to_numpy().tolist()
        if (least, most) != NO_PROMISE
    }


def promises_changed(scenario: Scenario, base: Scenario) -> Promises:
    own, before = promises_of(scenario), promises_of(base)
    return {
        key: own.get(key, NO_PROMISE)
        for key in {**before, **own}
        if own.get(key) != before.get(key)
    }


def promises_table(promises: Promises) -> pd.DataFrame:
    rows = [(*key, *bounds) for key, bounds in promises.items() if bounds != NO_PROMISE]
    return pd.DataFrame(rows, columns=[c.name for c in TABLES["promises"].columns], dtype=object)


def with_promises(scenario: Scenario, promises: Promises) -> Scenario:
    return scenario.replace(promises=promises_table({**promises_of(scenario), **promises}))


def promise_in_words(area: str, item: str, at_least: float | None, at_most: float | None) -> str:
    if at_least is None and at_most is None:
        return tr("No promise of {item} to {area}", item=item, area=area)
    terms = terms_in_words(at_least, at_most)
    # Translators: terms is "at least 50", "exactly 50" and the like
    return tr("{item} for {area}: {terms}", item=item, area=area, terms=terms)


def terms_in_words(at_least: float | None, at_most: float | None) -> str:
    if at_least is None:
        return "" if at_most is None else tr("at most {most}", most=amount(at_most))
    if at_most is None:
        return tr("at least {least}", least=amount(at_least))
    if at_least == at_most:
        return tr("exactly {amount}", amount=amount(at_most))
    return tr("at least {least} and at most {most}", least=amount(at_least), most=amount(at_most))


def same_places(scenario: Scenario, base: Scenario) -> bool:
    names = "items", "vehicles", "reserves", "centers", "areas"
    return all(getattr(scenario.network, name) == getattr(base.network, name) for name in names)


@lru_cache(maxsize=_PAIRS_REMEMBERED)
def only_rents_differ(scenario: Scenario, base: Scenario) -> bool:
    if not same_places(scenario, base) or np.array_equal(scenario.network.rent, base.network.rent):
        return False
    others = base.tables
    return all(
        _equal_without(frame, others[name], ["rent"] * (name == "capacity"))
        for name, frame in scenario.tables.items()
    )


def changes(scenario: Scenario, base: Scenario) -> list[str]:
    """What differs from `base`, as short phrases."""
    return list(_changes(scenario, base, language()))


@lru_cache(maxsize=_PAIRS_REMEMBERED)
def _changes(scenario: Scenario, base: Scenario, _language: str) -> list[str]:
    found = [
        setting_with_value(name, value)
        for name, value in scenario.settings.items()
        if value != base.settings[name] and name not in ("name", "closed_stretches")
    ]
    explained = {"settings"}
    for closures, phrase in (
        (stretches_closed(scenario, base), marked("{road} closed")),
        (stretches_closed(base, scenario), marked("{road} open")),
    ):
        found += [tr(phrase, road=closure.label) for closure in closures]
        explained |= {"distances"} if closures else set()
    if same_places(scenario, base):
        centers = zip(scenario.capacity.itertuples(), base.capacity.itertuples(), strict=True)
        for new, old in centers:
            if new.rent != old.rent:
                rent = money(new.rent, scenario.currency)
                found.append(tr("{center} rent {rent}", center=new.name, rent=rent))
            if new.status != old.status:
                found.append(center_with_status(str(new.name), str(new.status)))
        if _equal_without(scenario.capacity, base.capacity, ["rent", "status"]):
            explained.add("capacity")
        if out := reserves_out(scenario, base):
            found.append(tr("Without {reserves}", reserves=listed(out)))
            explained.add("supply")
        if roads := roads_closed(scenario, base):
            found += [tr("{start} – {end} closed", start=start, end=end) for start, end in roads]
            explained.add("distances")
        promised = promises_changed(scenario, base)
        found += [promise_in_words(*key, *bounds) for key, bounds in promised.items()]
        explained.add("promises")
    before = base.tables
    return found + [
        tr("{table} changed", table=TABLES[name].title)
        for name, frame in scenario.tables.items()
        if name not in explained and not _equal_without(frame, before[name], [])
    ]


def _equal_without(first: pd.DataFrame, second: pd.DataFrame, columns: list[str]) -> bool:
    if columns:
        first, second = first.drop(columns=columns), second.drop(columns=columns)
    return first.equals(second) or first.astype(object).equals(second.astype(object))


def center_with_status(center: str, status: str) -> str:
    return tr(_CENTER_WITH_STATUS[status], center=center)


def setting_with_value(name: str, value: float | str | None) -> str:
    words = setting_in_words(name, value)
    # Translators: as in "Coverage radius 60 km"
    return tr("{setting} {value}", setting=SETTINGS[name].title, value=words)


def setting_in_words(name: str, value: float | str | None) -> str:
    setting = SETTINGS[name]
    if value is None:
        return tr("unlimited")
    if isinstance(value, str):
        return choice_title(value) if setting.choices else value
    if name == "fairness":
        return percent(value)
    return (
        days(value) if setting.unit == "days" else f"{amount(value)} {setting.unit_title}".strip()
    )


def _closed_rows(scenario: Scenario) -> list[Road]:
    """Those that someone closed, as against those for which no road was found."""
    rows = scenario.distances
    rows = rows[(rows["km"].astype(object) == CLOSED) & ~is_measured(rows)]
    return list(zip(rows["from"], rows["to"], strict=True))


def on_roads(scenario: Scenario, distances: pd.DataFrame, roads: list[Road]) -> np.ndarray:
    """Which rows describe one of `roads`, in either direction and any spelling."""
    key = place_key(scenario)
    ends = {frozenset(map(key, road)) for road in roads}
    pairs = zip(distances["from"], distances["to"], strict=True)
    return np.array([frozenset(map(key, pair)) in ends for pair in pairs], dtype=bool)


def place_key(scenario: Scenario) -> Callable[[str], str]:
    network = scenario.network
    return name_keys([network.reserves, network.centers, network.areas])
