"""Match the items and vehicles that a file names to the scenario's, and create the others."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any

from planner.importing import catalogue
from planner.importing.cells import units
from planner.importing.cells.packs import PAIRS, read_pack
from planner.importing.messages import FileCheck
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.source import Source
from planner.importing.tables.columns import new_item
from planner.importing.tables.totals import is_total
from planner.importing.vocabulary import fold, is_file_only, means_nothing
from planner.scenario import TABLES, Problem, Tables
from planner.scenario.checks import MAX_ROWS
from planner.scenario.edits import with_cells
from planner.scenario.problems import nearest_name
from planner.scenario.schema import KG_PER_MASS_UNIT

_PLURAL = re.compile(r"(?<=\w\w)(ies|y|es|e|s)\b")


def stem(name: str) -> str:
    """The same for "Trucks" and "truck", and for "Batteries" and "Battery"."""
    return _PLURAL.sub("", _PLURAL.sub("", fold(name))).replace(" ", "") or name


class Goods:
    """`targets` has the item or vehicle for each name in the file; "" leaves its rows out.

    `tables` are the scenario's with those that were `created`.
    """

    def __init__(self, source: Source, shape: Shape, rows: Iterable[int]) -> None:
        self._source, self._schema, self.tables = source, TABLES[source.table], source.tables
        self._known = {stem(name): name for name in reversed(source.matcher.goods)}
        self._units_of: dict[str, Counter[str]] = defaultdict(Counter)  # of each new name
        self.problems: list[Problem] = []
        self.created: list[str] = []
        self.targets: dict[str, str] = {}
        labels, stated = source.texts(shape.item), self._stated_units(shape)
        chosen = {fold(label): target for label, target in shape.items.items()}
        rows = list(rows)
        for at in rows:
            label = labels[at]
            if label and label not in self.targets:
                is_sum = is_total(label) and not source.matcher.recognises(label)
                wanted = chosen.get(fold(label), "" if is_sum else new_item(label)[0])
                own = self._find(label) if fold(label) not in chosen else None
                self.targets[label] = own or (wanted and self._find_or_add(wanted))
            if self.targets.get(label) in self._units_of:
                unit = stated[at] or new_item(label)[1] or self._header_unit(shape, shape.quantity)
                self._units_of[self.targets[label]][unit] += 1
        self.columns = {h: self._find_or_add(to) for h, to in shape.other_columns.items()}
        for header, target in self.columns.items():
            if target in self._units_of:
                own_unit = self._header_unit(shape, header)
                self._units_of[target].update(
                    [own_unit] if own_unit else (stated[at] for at in rows)
                )
        self._create()

    def _header_unit(self, shape: Shape, header: str | None) -> str:
        if header is None or shape.pack:
            return ""
        shared = self._source.grid.shared_units[self._source.positions[header]]
        return shape.units.get(header) or new_item(header)[1] or shared

    def _stated_units(self, shape: Shape) -> list[str]:
        """For each row, what its amount counts once any pack is opened."""
        stated = ["" if means_nothing(text) else text for text in self._source.texts(shape.unit)]
        if shape.pack not in self._source.positions:
            return [_inside(unit) if shape.pack else unit for unit in stated]
        sizes = self._source.texts(shape.pack)
        return [
            (_inside(size) or _inside(unit) or "piece") if size else unit
            for size, unit in zip(sizes, stated, strict=True)
        ]

    def _find(self, name: str) -> str | None:
        matcher = self._source.matcher
        found = matcher.find(name)
        if found and found[0] in (*matcher.goods, *matcher.fixed[1:]):
            return found[0]
        return self._known.get(stem(name))

    def _find_or_add(self, name: str) -> str:
        if name in self._source.matcher.fixed or is_file_only(name):
            return name
        if (found := self._find(name)) or not self._schema.lists:
            return found or name
        self._known[stem(name)] = name
        self._units_of[name] = Counter()
        return name

    def _create(self) -> None:
        table, known = self._source.table, self._source.matcher.goods
        if len(self._units_of) + len(self.tables["items"]) > MAX_ROWS["items"] and self._units_of:
            fault = FileCheck.TOO_MANY_ITEMS(count=len(self._units_of), limit=MAX_ROWS["items"])
            self.problems.append(fault.at(table))
            return
        added: dict[str, list[dict[str, Any]]] = {"items": [], "vehicles": []}
        for name, counts in self._units_of.items():
            vehicle = catalogue.vehicle_named(name) if self._schema.per_vehicle else None
            if vehicle:
                rate = catalogue.per_dollar(self.tables) or 1
                added["vehicles"].append(vehicle.row(rate) | {"vehicle": name})
            elif self._schema.per_item:
                usual = next((unit for unit, _ in counts.most_common() if unit), "")
                added["items"].append(_item_row(name, usual, self.tables))
            else:
                values = {"nearest": nearest_name(name, known), "may_be_vehicle": True}
                fault = FileCheck.UNKNOWN_ITEM(name=name, lists=self._schema.lists, **values)
                self.problems.append(fault.at(table))
        for kind, rows in added.items():
            if rows:
                names = [row[TABLES[kind].key] for row in rows]
                self.tables = with_cells(self.tables, kind, dict(zip(names, rows, strict=True)))
                self.created += names
                self.problems += _notices(kind, names, rows, known)


def _inside(text: str) -> str:
    pack = read_pack(text)
    return pack.unit if pack else ""


def _item_row(name: str, stated: str, tables: Tables) -> dict[str, Any]:
    """Packs of a known size are counted by what is in them."""
    pack, unit = read_pack(stated), stated
    if pack or not units.parse_unit(stated).word:
        unit = pack.unit if pack else ""
    parsed, kind = units.parse_unit(unit), catalogue.equipment_named(name)
    if units.is_measure(unit):
        unit = "kg" if units.is_mass(parsed) else "l"
    elif fold(unit) in PAIRS:
        unit = "pair"
    elif not unit:
        unit = kind.unit if kind and not stated else "piece"
    row = catalogue.item_row(name, unit, tables)
    return row | ({"kg_per_unit": KG_PER_MASS_UNIT[unit]} if unit in KG_PER_MASS_UNIT else {})


def _notices(
    kind: str, names: list[str], rows: list[dict[str, Any]], known: list[str]
) -> list[Problem]:
    unweighed = [row["item"] for row in rows if kind == "items" and "kg_per_unit" not in row]
    notices = [FileCheck.GOODS_CREATED(names=names, table=kind, unweighed=unweighed).at(kind)]
    for name in names:
        if nearest := nearest_name(name, known):
            notices.append(FileCheck.NEW_NAME_IS_NEAR(name=name, nearest=nearest).at(kind))
    return notices
