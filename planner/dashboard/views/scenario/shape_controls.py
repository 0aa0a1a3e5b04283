"""The controls for each choice by which a file becomes a table. They start from a shape."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from planner.dashboard.widgets.number_field import number_field
from planner.dashboard.widgets.relabelling import choice_key
from planner.importing.cells.dates import is_month_first
from planner.importing.shaping.hints import PRIORITIES
from planner.importing.shaping.joining import Locations
from planner.importing.shaping.proposal import lists_places, suggested_target
from planner.importing.shaping.selection import BLANK
from planner.importing.shaping.shape import Shape
from planner.importing.shaping.source import Source
from planner.importing.tables.layout import is_number
from planner.importing.vocabulary import fold
from planner.scenario import TABLES
from planner.scenario.cells import as_text
from planner.text.formatting import number
from planner.text.language import marked, tr, trc, trn
from planner.text.markdown import plain

_MOST_VALUES, _MOST_LABELS, _MOST_WORDS, _MOST_COLUMNS = 2000, 60, 12, 80
_KEEP, _LEAVE = marked("Keep only"), marked("Leave out")
_AS_NAMED, _LEFT_OUT = "\0as named", "\0left out"
_NAME_OF = {
    "reserve": marked("Name of the reserve"),
    "distribution center": marked("Name of the distribution center"),
    "center fleet": marked("Name of the center fleet"),
    "area": marked("Name of the area"),
}


class ShapeControls:
    def __init__(self, source: Source, start: Shape, key: str) -> None:
        self.source, self._start, self._key = source, start, key
        self._of_places = lists_places(source.table)

    def ask(self, tabs: Mapping[str, Any]) -> Shape:
        with tabs["Columns"]:
            shape = self._other_columns(self._roles(self._start))
        with tabs["Rows"]:
            shape = self._dates(self._filters(shape))
            if self._of_places:
                is_summed = st.checkbox(
                    tr("Add up repeated rows of place and item"), shape.sum, key=self._named("sum")
                )
                shape = replace(shape, sum=is_summed)
        if self._of_places:
            with tabs["Items"]:
                shape = self._items(shape)
            with tabs["Places"]:
                shape = self._places(shape)
        return shape

    def ask_about_join(self, shape: Shape, other: Locations, proposed: Mapping[str, str]) -> Shape:
        kept = self._start.join
        pairs = list((kept if kept and set(kept.values()) <= set(other.keys) else proposed).items())
        join, key = {}, self._named("join", id(other), pairs)
        labels = trc("a column with another file's", "Match"), tr("And, for namesakes")
        for at, label in enumerate(labels):
            own, theirs = pairs[at] if at < len(pairs) else (None, None)
            left, right = st.columns(2)
            with left:
                own = _pick(label, self.source.headers, own, f"{key}.{at}.own")
            with right:
                theirs = _pick(tr("With its column"), other.keys, theirs, f"{key}.{at}.other")
            if own and theirs:
                join[own] = theirs
        only = st.checkbox(
            tr("Leave out places that are not in that file"),
            self._start.only_joined,
            key=self._named("only_joined"),
        )
        return replace(shape, join=join, only_joined=only)

    def _named(self, *parts: object) -> str:
        return f"{self._key}.{parts!r}"

    def _column(self, label: str, choice: str, **options: Any) -> str | None:
        start = getattr(self._start, choice) or None
        return _pick(label, self.source.headers, start, self._named(choice), **options)

    def _roles(self, shape: Shape) -> Shape:
        if not self._of_places:
            return shape
        noun = TABLES[self.source.table].row_noun
        name, place = self._column(tr(_NAME_OF[noun]), "name"), None
        if name is None:
            key = self._named("place")
            place = as_text(st.text_input(tr("Or every row is at"), shape.place or "", key=key))
        changes = {}
        roles = {
            "item": (tr("Item"), tr("Where each row names its item.")),
            "quantity": (tr("Quantity"), tr("That item's amount.")),
            "unit": (tr("Unit"), tr("Such as pieces or litres.")),
        }
        for cell, (role, (label, tip)) in zip(st.columns(3), roles.items(), strict=True):
            with cell:
                changes[role] = self._column(label, role, help=tip)
        if self.source.of_kind("points") or shape.point:
            changes["point"] = self._column(tr("Coordinates in one column"), "point")
        return replace(shape, name=name, place=place or None, **changes)  # type: ignore[arg-type]

    def _other_columns(self, shape: Shape) -> Shape:
        source, start = self.source, self._start
        used = st.multiselect(
            tr("Other columns to use") if self._of_places else tr("Columns to use"),
            source.headers,
            list(start.other_columns)[:_MOST_COLUMNS],
            placeholder=tr("The rest are ignored"),
            select_all=False,
            max_selections=_MOST_COLUMNS,
            key=self._named("columns"),
        )
        labels = {column.name: column.title for column in TABLES[source.table].columns}
        targets = source.matcher.fixed[self._of_places :] + source.matcher.goods
        columns, units = {}, {h: u for h, u in start.units.items() if h == shape.quantity}
        for header in used:
            left, right = st.columns([2, 1], vertical_alignment="bottom")
            first = start.columns.get(header) or suggested_target(source, header) or None
            if first and first not in targets:
                labels.setdefault(first, tr("{item} (new)", item=first))
            with left:
                target = _pick(
                    plain(tr("{name} is", name=header)),
                    targets,
                    first,
                    self._named("target", header),
                    format_func=lambda to: labels.get(to, to),
                    accept_new_options=bool(TABLES[source.table].per_item),
                )
            columns[header] = as_text(target or "")
            if source.kinds[header] == "figures" and target not in ("lat", "lon", "priority"):
                key = self._named("unit of", header)
                if unit := as_text(
                    right.text_input(tr("Its unit"), start.units.get(header, ""), key=key)
                ):
                    units[header] = unit
        return self._priorities(replace(shape, columns=columns, units=units))

    def _priorities(self, shape: Shape) -> Shape:
        header = next((h for h, to in shape.other_columns.items() if to == "priority"), None)
        words = [w for w in self.source.values(header) if not is_number(w)] if header else []
        priorities = {}
        with st.container(horizontal=True):
            for word in words[:_MOST_WORDS]:
                usual = PRIORITIES.get(fold(word))
                given = self._start.priorities.get(word, usual)
                value = number_field(
                    plain(tr("{priority} counts", priority=word)),
                    None if given is None else float(given),
                    width=120,
                    key=self._named("priority", word),
                )
                if value not in (None, usual):
                    priorities[word] = value
        return replace(shape, priorities=priorities)

    def _filters(self, shape: Shape) -> Shape:
        source, start = self.source, self._start
        chosen = st.multiselect(
            tr("Keep only some rows, by"),
            source.headers,
            list(dict.fromkeys([*start.where, *start.without])),
            placeholder=tr("A column, such as a status"),
            select_all=False,
            key=self._named("filters"),
        )
        filters: dict[str, dict[str, list[str]]] = {_KEEP: {}, _LEAVE: {}}
        for header in chosen:
            counts = source.values(header)
            earlier = list(start.where.get(header) or start.without.get(header, ()))
            blank = [""] * (counts.total() < len(source.grid.records))
            way = st.radio(
                plain(header),
                list(filters),
                index=int(header in start.without and header not in start.where),
                format_func=tr,
                horizontal=True,
                key=choice_key(self._named("way", header)),
            )
            values = st.multiselect(
                plain(tr("Values of {column}", column=header)),
                list(dict.fromkeys([*earlier, *blank, *sorted(counts)[:_MOST_VALUES]])),
                earlier,
                format_func=partial(_with_count, counts),
                label_visibility="collapsed",
                select_all=False,
                key=choice_key(self._named("values", header)),
            )
            if values:
                filters[way][header] = values
        return replace(shape, where=filters[_KEEP], without=filters[_LEAVE])

    def _dates(self, shape: Shape) -> Shape:
        latest = self._column(
            tr("Keep only the latest, by"),
            "latest",
            help=tr("For each place and item, only the rows of its last date count."),
        )
        expiry = self._column(tr("Leave out what has expired, by"), "expiry")
        month_first = None
        if any(is_month_first(self.source.cells(h)) is None for h in (latest, expiry) if h):
            orders = {False: tr("3 April"), True: tr("4 March")}
            month_first = st.radio(
                tr("03/04 is"),
                list(orders),
                None if shape.month_first is None else int(shape.month_first),
                orders.__getitem__,
                horizontal=True,
                key=choice_key(self._named("month_first")),
            )
        return replace(shape, latest=latest, expiry=expiry, month_first=month_first)

    def _items(self, shape: Shape) -> Shape:
        pack = self._column(
            tr("Multiply by a pack size"),
            "pack",
            accept_new_options=True,
            help=tr("Choose a column, or type one size for all rows, such as 50."),
        )
        goods, items = self.source.matcher.goods, dict(self._start.items)
        ways = {
            _AS_NAMED: tr("The item of this name, new if need be"),
            _LEFT_OUT: tr("Leave it out"),
        }
        labels = list(self.source.values(shape.item)) if shape.item else []
        for label in labels[:_MOST_LABELS]:
            earlier = items.pop(label, None)
            first = _AS_NAMED if earlier is None else earlier or _LEFT_OUT
            answer = _pick(
                plain(tr("{name} is", name=label)),
                [_AS_NAMED, *goods, _LEFT_OUT],
                first,
                self._named("item", label),
                format_func=lambda name: ways.get(name, name),
                accept_new_options=True,
            )
            if answer not in (None, _AS_NAMED):
                items[label] = "" if answer == _LEFT_OUT else as_text(answer)
        if len(labels) > _MOST_LABELS:
            st.caption(
                tr(
                    "The first {count} items. Under Rows, keep only those you plan for.",
                    count=number(_MOST_LABELS),
                )
            )
        return replace(shape, pack=pack and as_text(pack), items=items)

    def _places(self, shape: Shape) -> Shape:
        parent = self._column(
            tr("Tell namesakes apart by"), "parent", help=tr("A province or a code, for example.")
        )
        group = self._column(
            tr("Group places by"),
            "group",
            help=tr("Each district becomes one place, with the sum of those in it."),
        )
        return replace(shape, parent=parent, group=group)


def _with_count(counts: Mapping[str, int], value: str) -> str:
    if not value:
        return tr(BLANK)
    return trn("{value} ({count} row)", "{value} ({count} rows)", counts.get(value, 0), value=value)


def _pick(
    label: str, options: Sequence[str], start: str | None, key: str, **more: Any
) -> str | None:
    """A choice that can be cleared, which one that begins with a value cannot."""
    st.session_state.setdefault(key, start)
    listed = list(dict.fromkeys([*options, *filter(None, [start])]))
    nothing = trc("no column is chosen", "None")
    return st.selectbox(label, listed, None, key=choice_key(key), placeholder=nothing, **more)
