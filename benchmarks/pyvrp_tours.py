"""PyVRP's tours for a scenario with one reserve and stock for all, as an audited plan.

PyVRP has no loss from waiting. It gets the whole fleet, with reloading, and minimises the hours
driven within a shift. Left alone it would use few vehicles for long, so it is tried with several
shorter shifts, and the tours that lose least count. Every try gets the whole time.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from planner import Consignment, Plan, Scenario, Stop, Tour

_SCALE = 1000  # PyVRP counts in whole numbers
_SHIFT_SHARES = (1.0, 0.6, 0.5, 0.4, 0.3)


def pyvrp_plan(scenario: Scenario, seconds: float) -> Plan:
    plans = (_solve(scenario, share, seconds) for share in _SHIFT_SHARES)
    return min(filter(None, plans), key=lambda plan: plan.loss)


def _solve(scenario: Scenario, shift_share: float, seconds: float) -> Plan | None:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    network = scenario.network
    areas, centers = (
        np.arange(len(network.places))[network.places_of(kind)] for kind in ("area", "center")
    )
    places = np.append(0, areas)
    km = network.legs.measure(places[:, None], places).km
    # Goods leave the reserve through the center that is best for the first area.
    through = network.legs.km("reserve", "center")[0, :, None] + network.legs.km("center", "area")
    km[0, 1:] = through.min(axis=0)
    sizes = network.need @ np.column_stack([network.kg_per_unit, network.m3_per_unit])
    hours = [
        (km / speed + stop) * (1 - np.eye(len(km)))
        for speed, stop in zip(network.speed_kmh, network.stop_hours, strict=True)
    ]
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in places],
        clients=[
            pyvrp.Client(location=area + 1, delivery=_whole(size).tolist())
            for area, size in enumerate(sizes)
        ],
        depots=[pyvrp.Depot(location=0)],
        vehicle_types=[
            pyvrp.VehicleType(
                num_available=int(count),
                capacity=[int(_SCALE * network.load_kg[kind]), int(_SCALE * network.load_m3[kind])],
                shift_duration=int(_SCALE * shift_share * network.shift_hours[kind]),
                unit_distance_cost=0,
                unit_duration_cost=1,
                profile=kind,
                reload_depots=[0],
            )
            for kind, count in enumerate(network.fleet[0])
        ],
        distance_matrices=[_whole(km)] * len(hours),
        duration_matrices=[_whole(matrix) for matrix in hours],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), display=False).best
    if not best.is_feasible():
        return None
    tours = tuple(
        _tour(scenario, route, centers[through.argmin(axis=0)]) for route in best.routes()
    )
    used = {stop.place for tour in tours for stop in tour.stops if stop.kind == "center"}
    return Plan(scenario, (), tuple(sorted(used)), tours=tours)


def _whole(values: np.ndarray) -> Any:
    return np.ceil(_SCALE * values).astype(int)


def _tour(scenario: Scenario, route: Any, center_for: np.ndarray) -> Tour:
    network, kind = scenario.network, route.vehicle_type()
    runs: list[list[int]] = []
    for activity in route:
        if activity.is_client():
            runs[-1].append(activity.idx)
        else:
            runs.append([])
    calls: list[tuple[int, tuple[Consignment, ...], tuple[Consignment, ...]]] = []
    for run in filter(None, runs):
        center = int(center_for[run[0]])
        goods = [
            Consignment(
                network.reserves[0],
                network.places[center],
                network.areas[area],
                dict(zip(network.items, network.need[area].tolist(), strict=True)),
            )
            for area in run
        ]
        first_area = network.places_of("area").start
        calls += [(0, (), tuple(goods)), (center, (), ())]
        calls += [(first_area + area, (load,), ()) for area, load in zip(run, goods, strict=True)]
    stops: list[Stop] = []
    here, hour, km = 0, 0.0, 0.0
    for place, drop, pickup in [*calls, (0, (), ())]:
        leg = network.legs.measure(here, place)
        arrive, km, here = hour + float(network.legs.hours(leg, kind)), km + float(leg.km), place
        hour = arrive + float(network.stop_hours[kind]) * bool(stops and (drop or pickup))
        stops.append(
            Stop(network.place(place).kind, network.places[place], arrive, hour, drop, pickup)
        )
    return Tour(network.vehicles[kind], km, tuple(stops))
