"""Every table, column and setting, declared once for the checks, the editor and the template."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

import pandas as pd

from planner.text.language import tr, trc, trn

FORMAT_VERSION = 4
CLOSED = "closed"
YES_OR_NO = ("yes", "no")
# Above this, floating point can no longer count single units or cents.
LARGEST_NUMBER = 1e15

Tables: TypeAlias = dict[str, pd.DataFrame]
"""A scenario's tables by name, as typed: cells may be blank, text or wrong."""


@dataclass(frozen=True)
class Column:
    """One column or setting. A blank cell takes `default`; if that is None it stays blank.

    `explains_blank` is set where `help` already tells the default. A `stray` column is not
    declared here: the editor found it in a table. `since` is the first format that had it.
    """

    name: str
    label: str
    kind: Literal["text", "number", "whole", "choice", "km"]
    help: str
    unit: str = ""
    required: bool = False
    default: float | str | None = None
    minimum: float = 0.0
    maximum: float = LARGEST_NUMBER
    positive: bool = False
    choices: tuple[str, ...] = ()
    explains_blank: bool = False
    stray: bool = False
    since: int = 1
    tours_only: bool = False

    @property
    def title(self) -> str:
        """`label` in the reader's language. An item's or a vehicle's name is the user's own."""
        return self.label if self._is_users else tr(self.label)

    @property
    def explanation(self) -> str:
        """`help` in the reader's language."""
        return tr(self.help)

    @property
    def unit_title(self) -> str:
        is_items = self._is_users and self.kind != "whole"
        return self.unit if is_items else tr(self.unit)

    @property
    def _is_users(self) -> bool:
        return self.label == self.name


@dataclass(frozen=True)
class Table:
    """One table. `per_item` and `per_vehicle` are patterns for a column per item or vehicle.

    Its first `named_by` columns tell its rows apart. If it is `about` another table, the first
    names a row of that one.
    """

    name: str
    label: str
    row_noun: str
    help: str
    columns: tuple[Column, ...]
    per_item: Column | None = None
    per_vehicle: Column | None = None
    required: bool = True
    since: int = 1
    named_by: int = 1
    about: str | None = None

    @property
    def title(self) -> str:
        """`label` in the reader's language."""
        return tr(self.label)

    @property
    def explanation(self) -> str:
        """`help` in the reader's language."""
        return tr(self.help)

    def counted(self, rows: int) -> str:
        """3 areas"""
        return {
            "item": trn("{count} item", "{count} items", rows),
            "vehicle type": trn("{count} vehicle type", "{count} vehicle types", rows),
            "reserve": trn("{count} reserve", "{count} reserves", rows),
            "distribution center": trn(
                "{count} distribution center", "{count} distribution centers", rows
            ),
            "center fleet": trn("{count} center fleet", "{count} center fleets", rows),
            "area": trn("{count} area", "{count} areas", rows),
            "promise": trn("{count} promise", "{count} promises", rows),
            "road": trn("{count} road", "{count} roads", rows),
            "setting": trn("{count} setting", "{count} settings", rows),
        }[self.row_noun]

    @property
    def key(self) -> str:
        """The column that names each row."""
        return self.columns[0].name

    @property
    def naming(self) -> list[str]:
        return [column.name for column in self.columns[: self.named_by]]

    @property
    def lists(self) -> list[str]:
        """The tables whose every row has a column in this one."""
        patterns = {"items": self.per_item, "vehicles": self.per_vehicle}
        return [name for name, pattern in patterns.items() if pattern is not None]


def choice_title(choice: str) -> str:
    """One of a column's `choices`, in the reader's language. The tables hold the English word."""
    return trc("choice", choice)


def _place_columns(noun: str) -> tuple[Column, ...]:
    return (
        Column("name", "Name", "text", f"The {noun}'s name, once in this table.", required=True),
        Column(
            "lat",
            "Latitude",
            "number",
            "Decimal degrees; south is negative.",
            unit="°",
            minimum=-90,
            maximum=90,
        ),
        Column(
            "lon",
            "Longitude",
            "number",
            "Decimal degrees; west is negative.",
            unit="°",
            minimum=-180,
            maximum=180,
        ),
    )


_AREA = Column("name", "Name", "text", "An area in demand.", required=True)

# fmt: off
TABLES: dict[str, Table] = {table.name: table for table in (
    Table("items", "Items", "item", "The kinds of equipment, and what waiting for each costs.", (
        Column("item", "Item", "text", "The item's name.", required=True),
        Column("unit", "Unit", "text",
               "A measure (kg, t, l) can be divided. Any other unit (piece, box) ships whole.",
               default="kg"),
        Column("kg_per_unit", "Weight", "number", "What one unit weighs.",
               unit="kg per unit", default=1.0, positive=True),
        Column("importance", "Importance", "number",
               "How much this item counts beside the others. Higher counts more.", default=1.0),
        Column("max_loss", "Loss if never delivered", "number",
               "The harm, in money, of one unit that never arrives.",
               unit="per unit", default=50000.0),
        Column("max_wait_hours", "Longest wait", "number",
               "After this long, a delivery is no better than none.",
               unit="hours", default=168.0, positive=True),
        Column("per_person", "Need per person", "number",
               "Fills an area's blank need from its number of people.", unit="units"),
        Column("m3_per_unit", "Volume", "number", "The space that one unit takes, packed.",
               unit="m³ per unit", default=0.0, since=2),
    )),
    Table("vehicles", "Vehicles", "vehicle type", "The kinds of vehicle.", (
        Column("vehicle", "Vehicle", "text", "The vehicle type's name.", required=True),
        Column("load_kg", "Load", "number", "The most weight that one vehicle carries.",
               unit="kg", required=True, positive=True),
        Column("cost_per_km", "Cost", "number",
               "What one vehicle costs to drive. Tours pay for the way home; direct trips do not.",
               unit="per km", required=True),
        Column("speed_kmh", "Speed", "number",
               "Average speed on the road, breaks included.",
               unit="km/h", required=True, positive=True),
        Column("load_m3", "Cargo space", "number", "The volume that it holds. Blank is no limit.",
               unit="m³", positive=True, since=2),
        Column("hire", "Hire", "number", "Paid once for each vehicle used.", default=0.0, since=2),
        Column("stop_minutes", "Stop", "number",
               "Tours only: spent at each stop that loads or unloads, except the tour's first.",
               unit="minutes", default=0.0, since=2, tours_only=True),
        Column("shift_hours", "Shift", "number",
               "Tours only: from first leaving home to the last return. Blank is no limit.",
               unit="hours", positive=True, since=2, tours_only=True),
        Column("max_loads", "Most loads", "whole",
               "Tours only: at how many stops one vehicle may load. Blank is no limit.",
               positive=True, since=2, tours_only=True),
        Column("visits_areas", "Visits areas", "choice",
               "Tours only: no keeps it between reserves and centers, like a trailer or aircraft.",
               default="yes", choices=YES_OR_NO, since=2, tours_only=True),
    )),
    Table("supply", "Supply", "reserve", "The reserves, with their stock and vehicles.",
          _place_columns("reserve"),
          per_item=Column("", "", "number", "Stock at this reserve. Blank is none.",
                          default=0.0, explains_blank=True),
          per_vehicle=Column("", "", "whole", "Vehicles at this reserve. Blank is none.",
                             unit="vehicles", default=0.0, explains_blank=True)),
    Table("capacity", "Centers", "distribution center",
          "The distribution centers that could be rented, and what each can handle. "
          "With none, goods go straight to the areas.", (
        *_place_columns("distribution center"),
        Column("rent", "Rent", "number", "Paid once if the center is used.", default=0.0),
        Column("status", "Status", "choice",
               "Optional lets the planner decide. Open is always rented, closed never.",
               default="optional", choices=("optional", "open", "closed")),
    ), per_item=Column("", "", "number", "The most that can pass through. Blank is no limit."),
       per_vehicle=Column("", "", "whole",
                          "The most calls by vehicles from elsewhere. Blank is no limit.",
                          unit="vehicles"), required=False),
    Table("center_vehicles", "Center vehicles", "center fleet",
          "Tours only: the vehicles that come with a distribution center when it is rented.",
          (Column("name", "Name", "text", "A distribution center in capacity.", required=True),),
          per_vehicle=Column("", "", "whole", "Vehicles at this center. Blank is none.",
                             unit="vehicles", default=0.0, explains_blank=True),
          required=False, since=2, about="capacity"),
    Table("demand", "Demand", "area", "The affected areas and what each needs.", (
        *_place_columns("area"),
        Column("priority", "Priority", "number",
               "Higher counts more: 2 makes this area's losses count double.", default=1.0),
        Column("people", "People", "number",
               "With an item's need per person, fills this area's blank needs."),
    ), per_item=Column("", "", "number",
                       "What the area needs. Blank follows from its daily use, else from its "
                       "people, else is none.")),
    Table("on_hand", "On hand", "area", "What each area holds now.", (_AREA,),
          per_item=Column("", "", "number", "What the area holds. Blank is none.",
                          default=0.0, explains_blank=True),
          required=False, since=4, about="demand"),
    Table("in_transit", "On the road", "area",
          "What an earlier round sent to each area and has not arrived. It counts as on hand.",
          (_AREA,),
          per_item=Column("", "", "number", "What is on the road to the area. Blank is none.",
                          default=0.0, explains_blank=True),
          required=False, since=4, about="demand"),
    Table("daily_use", "Daily use", "area",
          "What each area uses in a day. A blank need is then what it lacks to last the days of "
          "cover, and fair shares go first to those that would run out first.", (_AREA,),
          per_item=Column("", "", "number", "What the area uses in a day. Blank is not known."),
          required=False, since=4, about="demand"),
    Table("promises", "Promises", "promise",
          "Amounts that bind the plan, ahead of fairness and of the least loss.", (
        Column("area", "Area", "text", "An area in demand.", required=True),
        Column("item", "Item", "text", "An item in items.", required=True),
        Column("at_least", "At least", "number",
               "The area gets this much, in the item's unit, if it can be had. Blank is none."),
        Column("at_most", "At most", "number", "It gets no more than this. Blank is no limit."),
    ), required=False, since=4, named_by=2, about="demand"),
    Table("distances", "Distances", "road",
          "Known roads. Others are estimated from coordinates, unless unlisted roads are closed.", (
        Column("from", "From", "text", "A reserve, distribution center or area.", required=True),
        Column("to", "To", "text", "Any other of those places.", required=True),
        Column("km", "Length", "km",
               "A number, or closed. It holds both ways unless the reverse has its own row.",
               unit="km", required=True),
        Column("hours", "Time", "number",
               "A leg takes the longer of this and its length at the vehicle's speed.",
               unit="hours", default=0.0, since=2),
        Column("osm_stamp", "Measured", "text",
               "Marks a row that was measured on real roads. Leave it as it is.", since=3),
    ), required=False, named_by=2),
    Table("settings", "Settings", "setting", "What holds for the whole scenario.", (
        Column("setting", "Setting", "text", "The setting's name.", required=True),
        Column("value", "Value", "text", "Blank takes the default."),
    ), required=False),
)}

SETTINGS: dict[str, Column] = {setting.name: setting for setting in (
    Column("name", "Scenario name", "text", "Shown on every page and paper.",
           default="Untitled scenario"),
    Column("currency", "Currency", "text", "The label for costs and losses.", default=""),
    Column("delivery", "Delivery", "choice",
           "Direct: a vehicle drives once, to one area. Tours: it makes several stops and reloads.",
           default="direct", choices=("direct", "tours"), since=2),
    Column("bypass_centers", "Bypass centers", "choice",
           "Yes lets goods go from a reserve to an area with no distribution center.",
           default="no", choices=YES_OR_NO, since=2),
    Column("coverage_radius_km", "Coverage radius", "number",
           "The longest route from a reserve, through its center if any, to an area. "
           "A tour's other stops do not count. Blank is no limit.", unit="km"),
    Column("detour_factor", "Detour factor", "number",
           "Road length over straight-line length, for roads without a distance.",
           default=1.3, positive=True),
    Column("unlisted_roads", "Unlisted roads", "choice",
           "Whether a road that distances lacks is estimated from coordinates, or closed.",
           default="estimate", choices=("estimate", "closed"), since=2),
    Column("waiting_curve", "Waiting curve", "choice",
           "How the loss grows with the wait: with its square, or in a straight line.",
           default="square", choices=("square", "linear"), since=2),
    Column("loss_tolerance", "Loss tolerance", "number",
           "The share of extra loss accepted to save money. 0.0001 is 0.01%.", default=0.0001),
    Column("fairness", "Fairness", "number",
           "From 0 to 1: the part of its fair share that every area is guaranteed.",
           default=0.0, maximum=1),
    Column("max_centers", "Most centers", "whole",
           "The most distribution centers to rent. Blank is no limit."),
    Column("format_version", "Format version", "whole", "The file format. Leave it as it is.",
           default=FORMAT_VERSION, minimum=1),
    Column("detour_growth", "Detour growth", "number",
           "Added to the detour factor for each tenfold length above 100 km, and taken off below.",
           default=0.0, minimum=-1, maximum=1, since=3),
    Column("closed_stretches", "Closed stretches", "text",
           "Points at which measured roads are cut: -11.7, 43.25 Old bridge; and so on.",
           default="", since=3),
    Column("cover_days", "Days of cover", "number",
           "How long an area with a daily use should last. It fills that area's blank needs.",
           unit="days", default=14.0, since=4),
)}
# fmt: on

PLACE_TABLES = ("supply", "capacity", "demand")

REFERENCES = (
    *((table.name, table.key, table.about) for table in TABLES.values() if table.about),
    ("promises", "item", "items"),
)
"""Each table and column whose cells name rows of another table, and that table. Roads apart."""

STARTING_SETTINGS = {"delivery": "tours", "bypass_centers": "yes", "fairness": 0.8}
"""What a blank scenario and the template say. A file that says nothing takes the defaults."""

KG_PER_MASS_UNIT: dict[str, float] = {
    **dict.fromkeys(("kg", "kgs", "kilo", "kilos", "kilogram", "kilograms", "公斤", "千克"), 1.0),
    **dict.fromkeys(("t", "mt", "tonne", "tonnes", "ton", "tons", "吨"), 1000.0),
    **dict.fromkeys(("g", "gram", "grams", "克"), 0.001),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), 0.45359237),
}
LITRES = ("l", "litre", "litres", "liter", "liters", "升")
_VOLUME_UNITS = frozenset((*LITRES, "ml", "m3", "m³", "gal", "gallon", "gallons"))


def is_divisible(unit: str) -> bool:
    """Measures can be divided; anything else ships whole."""
    unit = unit.strip().casefold()
    return unit in KG_PER_MASS_UNIT or unit in _VOLUME_UNITS


def blank_tables() -> Tables:
    """Every table with its fixed columns and no rows."""
    return {
        name: pd.DataFrame(columns=[column.name for column in table.columns], dtype=object)
        for name, table in TABLES.items()
    }


def with_fixed_columns(tables: Tables) -> Tables:
    """Every table, each with its fixed columns first. Blank cells stay blank."""
    return tables | {
        name: tables[name].reindex(columns=list(dict.fromkeys([*blank, *tables[name]])))
        if name in tables
        else blank
        for name, blank in blank_tables().items()
    }
