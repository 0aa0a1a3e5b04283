"""A scenario as read-only arrays, with every default applied and every leg measured."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_args

import numpy as np
import pandas as pd

from planner.scenario.distances import Detour
from planner.scenario.legs import NO_CENTER, Legs, Place, PlaceKind
from planner.scenario.schema import Tables, is_divisible
from planner.scenario.sharing import fair_shares

# A route that exceeds the radius only by rounding (0.1 + 0.2 > 0.3) is within it.
RADIUS_SLACK_KM = 1e-9


def need_of(tables: Tables, cover_days: float, item: str, per_person: float) -> pd.Series:
    """As typed, or else from the daily use, or else from the number of people."""
    demand = tables["demand"]
    held, coming = (by_area(tables, table, item).fillna(0.0) for table in ("on_hand", "in_transit"))
    lacking = (by_area(tables, "daily_use", item) * cover_days - held - coming).clip(lower=0.0)
    return demand[item].fillna(lacking).fillna(demand["people"] * per_person).fillna(0.0)


def by_area(tables: Tables, table: str, item: str) -> pd.Series:
    """An item's column of a table about the areas, in the rows of demand."""
    figures = dict(zip(tables[table]["name"], tables[table][item], strict=True))
    return tables["demand"]["name"].map(figures).astype(float)


@dataclass(frozen=True, eq=False)
class Network:
    """Axes follow the tables' row order. "No limit" and a closed road are infinite."""

    items: tuple[str, ...]
    vehicles: tuple[str, ...]
    reserves: tuple[str, ...]
    centers: tuple[str, ...]
    areas: tuple[str, ...]
    units: tuple[str, ...]
    whole: np.ndarray  # [item] ships in whole units
    kg_per_unit: np.ndarray  # [item]
    m3_per_unit: np.ndarray  # [item]
    importance: np.ndarray  # [item]
    max_loss: np.ndarray  # [item]
    max_wait_hours: np.ndarray  # [item]
    load_kg: np.ndarray  # [vehicle]
    cost_per_km: np.ndarray  # [vehicle]
    speed_kmh: np.ndarray  # [vehicle]
    load_m3: np.ndarray  # [vehicle]
    hire: np.ndarray  # [vehicle]
    stop_hours: np.ndarray  # [vehicle] tours only
    shift_hours: np.ndarray  # [vehicle] tours only
    max_loads: np.ndarray  # [vehicle] tours only
    visits_areas: np.ndarray  # [vehicle] tours only
    stock: np.ndarray  # [reserve, item]
    fleet: np.ndarray  # [reserve, vehicle]
    rent: np.ndarray  # [center]
    forced_open: np.ndarray  # [center]
    forced_closed: np.ndarray  # [center]
    item_room: np.ndarray  # [center, item]
    vehicle_room: np.ndarray  # [center, vehicle]
    center_fleet: np.ndarray  # [center, vehicle] all 0 in a direct scenario
    need: np.ndarray  # [area, item]
    on_hand: np.ndarray  # [area, item]
    in_transit: np.ndarray  # [area, item]
    daily_use: np.ndarray  # [area, item] 0 where it is not known
    at_least: np.ndarray  # [area, item] as typed in promises
    at_most: np.ndarray  # [area, item]
    priority: np.ndarray  # [area]
    legs: Legs
    is_tours: bool
    waiting_power: int  # of the waiting curve
    radius_km: float
    max_centers: int
    loss_tolerance: float
    fairness: float
    cover_days: float

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @classmethod
    def from_tables(cls, tables: Tables, settings: Mapping[str, Any]) -> Network:
        items, vehicles = tables["items"], tables["vehicles"]
        supply, capacity, demand = tables["supply"], tables["capacity"], tables["demand"]
        item_names, vehicle_names = list(items["item"]), list(vehicles["vehicle"])
        needs = zip(item_names, items["per_person"], strict=True)
        radius, max_centers = settings["coverage_radius_km"], settings["max_centers"]
        is_tours = settings["delivery"] == "tours"
        estimates = settings["unlisted_roads"] == "estimate"
        center_fleet = tables["center_vehicles"].set_index("name")[vehicle_names]
        center_fleet = center_fleet.reindex(capacity["name"], fill_value=0)
        return cls(
            items=tuple(item_names),
            vehicles=tuple(vehicle_names),
            reserves=tuple(supply["name"]),
            centers=tuple(capacity["name"]),
            areas=tuple(demand["name"]),
            units=tuple(items["unit"]),
            whole=np.array([not is_divisible(unit) for unit in items["unit"]]),
            kg_per_unit=_array(items["kg_per_unit"]),
            m3_per_unit=_array(items["m3_per_unit"]),
            importance=_array(items["importance"]),
            max_loss=_array(items["max_loss"]),
            max_wait_hours=_array(items["max_wait_hours"]),
            load_kg=_array(vehicles["load_kg"]),
            cost_per_km=_array(vehicles["cost_per_km"]),
            speed_kmh=_array(vehicles["speed_kmh"]),
            load_m3=_array(vehicles["load_m3"].fillna(np.inf)),
            hire=_array(vehicles["hire"]),
            stop_hours=_array(vehicles["stop_minutes"]) / 60,
            shift_hours=_array(vehicles["shift_hours"].fillna(np.inf)),
            max_loads=_array(vehicles["max_loads"].fillna(np.inf)),
            visits_areas=np.array(vehicles["visits_areas"] == "yes"),
            stock=_array(supply[item_names]),
            fleet=_array(supply[vehicle_names]),
            rent=_array(capacity["rent"]),
            forced_open=np.array(capacity["status"] == "open"),
            forced_closed=np.array(capacity["status"] == "closed"),
            item_room=_array(capacity[item_names].fillna(np.inf)),
            vehicle_room=_array(capacity[vehicle_names].fillna(np.inf)),
            center_fleet=_array(center_fleet) * is_tours,
            need=np.column_stack([need_of(tables, settings["cover_days"], *of) for of in needs]),
            on_hand=_area_figures(tables, "on_hand"),
            in_transit=_area_figures(tables, "in_transit"),
            daily_use=_area_figures(tables, "daily_use"),
            at_least=_promises(tables, "at_least", 0.0),
            at_most=_promises(tables, "at_most", np.inf),
            priority=_array(demand["priority"]),
            legs=Legs(
                places={"reserve": supply, "center": capacity, "area": demand},
                roads=tables["distances"],
                detour=Detour.of(settings) if estimates else None,
                bypass=settings["bypass_centers"] == "yes",
                speed_kmh=_array(vehicles["speed_kmh"]),
            ),
            is_tours=is_tours,
            waiting_power={"square": 2, "linear": 1}[settings["waiting_curve"]],
            radius_km=np.inf if radius is None else radius,
            max_centers=len(capacity) if max_centers is None else int(max_centers),
            loss_tolerance=settings["loss_tolerance"],
            fairness=settings["fairness"],
            cover_days=settings["cover_days"],
        )

    @cached_property
    def places(self) -> tuple[str, ...]:
        """The names of the reserves, then the centers, then the areas."""
        return (*self.reserves, *self.centers, *self.areas)

    def places_of(self, kind: PlaceKind) -> slice:
        """Where the places of one kind stand in `places`."""
        first_center = len(self.reserves)
        first_area = first_center + len(self.centers)
        return {
            "reserve": slice(0, first_center),
            "center": slice(first_center, first_area),
            "area": slice(first_area, len(self.places)),
        }[kind]

    def place(self, position: int) -> Place:
        """The kind and table row of the place at a position in `places`."""
        kind = next(kind for kind in get_args(PlaceKind) if position < self.places_of(kind).stop)
        return Place(kind, position - self.places_of(kind).start)

    @cached_property
    def unit_loss(self) -> np.ndarray:
        """[area, item] The weighted loss of one unit that never arrives."""
        return self.priority[:, None] * self.importance * self.max_loss

    @cached_property
    def worst_loss(self) -> float:
        """The loss if nothing is delivered."""
        return float((self.unit_loss * self.need).sum())

    @cached_property
    def has_promise(self) -> np.ndarray:
        """[area, item]"""
        return (self.at_least > 0) | np.isfinite(self.at_most)

    @cached_property
    def allowed(self) -> np.ndarray:
        """[area, item] The most that may be delivered: the need, unless a promise says less."""
        return np.minimum(self.need, self.at_most)

    @cached_property
    def promised(self) -> np.ndarray:
        """[area, item] What the promises ask for, as far as it may be delivered."""
        pieces = np.minimum(np.ceil(self.at_least - 1e-9), np.floor(self.allowed + 1e-9)) + 0.0
        return np.where(self.whole, pieces, np.minimum(self.at_least, self.allowed))

    @cached_property
    def fair_share(self) -> np.ndarray:
        """[area, item] Need, cut back to the total stock: evenly, but for promises and use."""
        total_need, stock = self.need.sum(axis=0), self.stock.sum(axis=0)
        shares = self.need * np.minimum(1, stock / np.where(total_need > 0, total_need, 1))
        uneven = (self.promised > 0) | (self.allowed < self.need) | (self.daily_use > 0)
        for item in np.flatnonzero(uneven.any(axis=0)):
            shares[:, item] = fair_shares(
                stock[item],
                *(amounts[:, item] for amounts in (self.need, self.promised, self.allowed)),
                daily_use=self.daily_use[:, item],
                on_hand=(self.on_hand + self.in_transit)[:, item],
            )
        return shares

    @cached_property
    def guarantee(self) -> np.ndarray:
        """[area, item] What `fairness` asks for. Pieces round up where stock allows it for all."""
        exact = self.fairness * self.fair_share
        up = np.minimum(np.ceil(exact - 1e-9), np.floor(self.allowed + 1e-9)) + 0.0
        stock = np.floor(self.stock + 1e-9).sum(axis=0)
        enough = np.maximum(up, self.promised).sum(axis=0) <= stock
        return np.where(self.whole, np.where(enough, up, np.floor(exact + 1e-9)), exact)

    @cached_property
    def floor(self) -> np.ndarray:
        """[area, item] What promises and fairness ask for between them."""
        return np.maximum(self.guarantee, self.promised)

    def days_of_cover(self, added: np.ndarray | float = 0.0) -> np.ndarray:
        """[area, item] With what is on hand, on the road and `added`; NaN if use is unknown."""
        held = self.on_hand + self.in_transit + added
        return held / np.where(self.daily_use > 0, self.daily_use, np.nan)

    @cached_property
    def shortest_route_km(self) -> np.ndarray:
        """[reserve, area] Through any center that may open, or none, whatever the radius."""
        shortest = np.full((len(self.reserves), len(self.areas)), np.inf)
        reserves, areas = np.ogrid[: len(self.reserves), : len(self.areas)]
        for center in [*np.flatnonzero(~self.forced_closed).tolist(), NO_CENTER]:
            through = self.legs.route_km(reserves, center, areas)
            np.minimum(shortest, through, out=shortest)
        return shortest

    def in_range(self, km: np.ndarray) -> np.ndarray:
        return np.isfinite(km) & (km <= self.radius_km + RADIUS_SLACK_KM)

    def waiting_share(self, hours: np.ndarray) -> np.ndarray:
        """[..., item] The part of an item's full loss that a wait of `hours` causes."""
        return (
            np.minimum(1.0, np.asarray(hours)[..., None] / self.max_wait_hours)
            ** self.waiting_power
        )


def _array(values: pd.Series | pd.DataFrame) -> np.ndarray:
    return np.array(values, dtype=float, order="C")


def _area_figures(tables: Tables, table: str) -> np.ndarray:
    return np.column_stack([by_area(tables, table, i).fillna(0.0) for i in tables["items"]["item"]])


def _promises(tables: Tables, column: str, blank: float) -> np.ndarray:
    areas, items = pd.Index(tables["demand"]["name"]), pd.Index(tables["items"]["item"])
    rows, figures = tables["promises"], np.full((len(areas), len(items)), blank)
    at = areas.get_indexer(pd.Index(rows["area"])), items.get_indexer(pd.Index(rows["item"]))
    figures[at] = rows[column].fillna(blank)
    return figures
