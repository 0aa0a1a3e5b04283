"""The immutable, checked scenario."""

from __future__ import annotations

import copy
import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import Any

import pandas as pd

from planner.scenario.cells import is_default
from planner.scenario.checks import check_across_tables
from planner.scenario.cleaning import Cleaned, clean
from planner.scenario.default_checks import LOST_ONCE_FILLED
from planner.scenario.network import Network
from planner.scenario.places import Places
from planner.scenario.problems import Problem, ScenarioError, has_errors
from planner.scenario.schema import PLACE_TABLES, SETTINGS, TABLES, Tables
from planner.scenario.stamps import STAMP, Stamps
from planner.scenario.warnings import note_warnings

RowNumbers = Mapping[str, Sequence[int]]


def check_tables(
    tables: Mapping[str, pd.DataFrame], row_numbers: RowNumbers | None = None
) -> list[Problem]:
    """Every error and warning. Rows count from 1 unless `row_numbers` says where each stood."""
    return _inspect(tables, row_numbers).problems


def _inspect(tables: Mapping[str, pd.DataFrame], row_numbers: RowNumbers | None) -> Cleaned:
    cleaned = clean(tables, row_numbers)
    check_across_tables(cleaned)
    note_warnings(cleaned)
    order = {name: position for position, name in enumerate(TABLES)}
    cleaned.problems.sort(
        key=lambda found: (found.severity, order.get(found.table or "", -1), found.row or 0)
    )
    return cleaned


class Scenario:
    """The checked tables and settings of one emergency. It never changes: see `replace`.

    Parameters
    ----------
    tables : mapping of str to DataFrame
        The tables by name, with the columns of docs/scenario-format.md.
    row_numbers : mapping of str to sequence of int, optional
        For each table, the row numbers that problems should cite. By default rows count from 1.

    Attributes
    ----------
    items, vehicles, supply, capacity, center_vehicles, demand, distances : DataFrame
        A copy of that table, with its defaults filled in. A direct scenario leaves out the columns
        of format 2 that it does not use; `tables` has them all.
    on_hand, in_transit, daily_use, promises : DataFrame
        Likewise.
    name, currency : str
        The settings of those names.

    Raises
    ------
    ScenarioError
        If the tables have errors. It holds every problem, not only the first.
    """

    def __init__(
        self, tables: Mapping[str, pd.DataFrame], row_numbers: RowNumbers | None = None
    ) -> None:
        cleaned = _inspect(tables, row_numbers)
        self._warnings = _only_warnings(cleaned.problems)
        self._settings: dict[str, Any] = {
            name: int(value) if SETTINGS[name].kind == "whole" and value is not None else value
            for name, value in cleaned.settings.items()
        }
        self._tables = {name: rows.reset_index(drop=True) for name, rows in cleaned.tables.items()}
        self._tables["settings"] = _settings_table(self._settings)
        if self._tables["distances"][STAMP].isna().all():  # programs count on the other four
            del self._tables["distances"][STAMP]

    @property
    def items(self) -> pd.DataFrame:
        return self._in_use("items")

    @property
    def vehicles(self) -> pd.DataFrame:
        return self._in_use("vehicles")

    @property
    def supply(self) -> pd.DataFrame:
        return self._tables["supply"].copy()

    @property
    def capacity(self) -> pd.DataFrame:
        return self._tables["capacity"].copy()

    @property
    def center_vehicles(self) -> pd.DataFrame:
        return self._tables["center_vehicles"].copy()

    @property
    def demand(self) -> pd.DataFrame:
        return self._tables["demand"].copy()

    @property
    def on_hand(self) -> pd.DataFrame:
        return self._tables["on_hand"].copy()

    @property
    def in_transit(self) -> pd.DataFrame:
        return self._tables["in_transit"].copy()

    @property
    def daily_use(self) -> pd.DataFrame:
        return self._tables["daily_use"].copy()

    @property
    def promises(self) -> pd.DataFrame:
        return self._tables["promises"].copy()

    @property
    def distances(self) -> pd.DataFrame:
        return self._in_use("distances")

    @property
    def settings(self) -> Mapping[str, Any]:
        """Every setting by name; None is "no limit"."""
        return MappingProxyType(self._settings)

    @property
    def tables(self) -> Tables:
        """All the tables, from which `Scenario(tables)` makes an equal scenario."""
        return {name: frame.copy() for name, frame in self._tables.items()}

    @property
    def name(self) -> str:
        return self._settings["name"]

    @property
    def currency(self) -> str:
        return self._settings["currency"]

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """What can be planned but may not be what was meant."""
        return self._warnings

    @cached_property
    def network(self) -> Network:
        """The arrays that the solver, audit and analyses read. Not part of the public API."""
        return Network.from_tables(self._tables, self._settings)

    @cached_property
    def stamps(self) -> Stamps:
        """Which roads were measured, and on what. Not part of the public API."""
        places = Places([self._tables[name] for name in PLACE_TABLES])
        return Stamps(places, self._tables["distances"], self._settings["closed_stretches"])

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the content: equal scenarios have equal ones, in every release."""
        tables = self.tables
        tables["demand"][list(self.network.items)] = self.network.need
        digest = hashlib.sha256()
        for frame in _in_earliest_format(tables):
            digest.update(repr([(name, frame[name].tolist()) for name in frame]).encode())
        return digest.hexdigest()

    def replace(self, **changes: Any) -> Scenario:
        """Make a variant with other tables or settings: `replace(demand=frame, fairness=0.5)`.

        Parameters
        ----------
        **changes
            A DataFrame for each table to replace, and a value for each setting.

        Returns
        -------
        Scenario
            The variant, checked anew and with its own warnings. A table that it keeps also keeps
            its warnings of assumed values.

        Raises
        ------
        TypeError
            If a name is neither a table nor a setting.
        ScenarioError
            If the variant has errors.
        """
        unknown = changes.keys() - TABLES.keys() - SETTINGS.keys()
        if unknown:
            raise TypeError(f"Not a table or setting: {', '.join(sorted(unknown))}")
        tables = self._tables | {name: changes[name] for name in changes if name in TABLES}
        settings = {name: changes[name] for name in changes if name in SETTINGS}
        if settings:
            current = dict(
                zip(tables["settings"]["setting"], tables["settings"]["value"], strict=True)
            )
            tables["settings"] = _settings_table(current | settings)
        variant = Scenario(tables)
        found = {(warning.code, warning.table) for warning in variant.warnings}
        variant._warnings += tuple(
            warning
            for warning in self._warnings
            if warning.code in LOST_ONCE_FILLED
            and warning.table not in changes
            and (warning.code, warning.table) not in found
        )
        return variant

    def with_warnings(self, warnings: Iterable[Problem]) -> Scenario:
        """Make an equal scenario with other warnings, such as those of the file it came from.

        Parameters
        ----------
        warnings : iterable of Problem
            They take the place of this scenario's own.

        Returns
        -------
        Scenario

        Raises
        ------
        ScenarioError
            If one of them is an error.
        """
        twin = copy.copy(self)
        twin._warnings = _only_warnings(warnings)
        return twin

    def _in_use(self, name: str) -> pd.DataFrame:
        """Programs written for format 1 count on its columns, so its scenarios show no others."""
        table = self._tables[name]
        unused = [
            column.name
            for column in TABLES[name].columns
            if column.since == 2
            and self._settings["delivery"] == "direct"
            and not table[column.name].dropna().ne(column.default).any()
        ]
        return table.drop(columns=unused)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        reserves, centers, areas = (len(self._tables[n]) for n in ("supply", "capacity", "demand"))
        return f"<Scenario {self.name!r}: {reserves} reserves, {centers} centers, {areas} areas>"


def _in_earliest_format(tables: Tables) -> Iterator[pd.DataFrame]:
    """The tables less what later formats added and this scenario does not use."""
    for name, frame in tables.items():
        if name == "settings":
            settings = dict(frame.to_numpy()) | {"format_version": 1}
            yield _settings_table(
                {
                    key: value
                    for key, value in settings.items()
                    if SETTINGS[key].since == 1 or not is_default(value, SETTINGS[key])
                }
            )
        elif TABLES[name].since == 1 or len(frame):
            unused = [
                column.name
                for column in TABLES[name].columns
                if column.since == 2
                and all(is_default(v, column) for v in frame[column.name].unique())
            ]
            yield frame.drop(columns=unused)


def _only_warnings(problems: Iterable[Problem]) -> tuple[Problem, ...]:
    found = tuple(problems)
    if has_errors(found):
        raise ScenarioError(found)
    return found


def _settings_table(settings: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(list(settings.items()), columns=["setting", "value"], dtype=object)
