"""The best loads for fixed stops and times: a linear program, as pieces count as divisible."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.solver.backends.linear import solve_linear
from planner.solver.backends.program import Program, values_at
from planner.solver.clock import Clock
from planner.solver.parameters import PENALTIES
from planner.solver.tolerances import PIECE_INTEGRALITY
from planner.solver.tours.chain import Target
from planner.solver.tours.instance import TourInstance
from planner.solver.tours.kernel.arrays import NONE
from planner.solver.tours.parameters import LIMITS
from planner.solver.tours.routing import Routing


def best_loads(
    instance: TourInstance, routing: Routing, target: Target, clock: Clock
) -> Routing | None:
    """The same stops with the loads that miss least of the floors, and then lose least.

    Pieces are rounded down. None if there is no time.
    """
    network, program, visits = instance.network, Program(), routing.visits
    stops, vehicle_type = routing.stops[visits], instance.vehicle_type[routing.vehicle]
    area = stops["place"] - instance.no_center
    most = target.most[area]
    scale = np.minimum(most, network.load_kg.max() / network.kg_per_unit)
    load = program.add_variables("load[visit,item]", most, scale=scale, where=most > 0)
    gain = network.unit_loss[area] * (1 - network.waiting_share(stops["arrive"]))
    program.add_costs(load, -gain)

    program.add_terms(program.add_rows("need[area,item]", target.most)[area], load, 1)
    limits = instance.data.limits[:, : len(network.items)]
    depots = program.add_rows("depot[depot,item]", limits, where=np.isfinite(limits))
    for depot in ("reserve", "center"):
        program.add_terms(depots[stops[depot]], load, 1)

    # A load counts against its own run, and against the feeder run that brings it to the center.
    run, is_fed = routing.run, stops["feed"] != NONE
    run_type = np.zeros(run[-1] + 1, dtype=int)
    run_type[run] = vehicle_type
    feeder_run = routing.feeder_runs[stops["feed"][is_fed]]
    for name, size, room in (
        ("payload[run]", network.kg_per_unit, network.load_kg[run_type]),
        ("volume[run]", network.m3_per_unit, network.load_m3[run_type]),
    ):
        rows = program.add_rows(name, room, where=np.isfinite(room))
        program.add_terms(rows[run[visits], None], load, size)
        program.add_terms(rows[feeder_run, None], load[is_fed], size)

    if target.floor.any():
        _price_floors(program, instance, target, area=area, load=load)
    result = solve_linear(program.matrix(), clock)
    if result is None:
        return None
    loads, values = routing.loads.copy(), values_at(result.values, load)
    loads[visits] = np.where(network.whole, np.floor(values + PIECE_INTEGRALITY), values)
    return replace(routing, loads=loads)


def _price_floors(
    program: Program, instance: TourInstance, target: Target, *, area: np.ndarray, load: np.ndarray
) -> None:
    """Σ load + missing ≥ floor. For the fairness goal, each deeper slice missing costs more."""
    network, floor = instance.network, target.floor
    count = PENALTIES.shortfall_slices if target.goal == "shortfall" else 1
    width = network.floor[..., None] / count
    slices = np.clip(floor[..., None] - width * np.arange(count), 0, width)
    missing = program.add_variables(
        "missing[area,item,slice]", slices, scale=slices, where=slices > 0
    )
    per_kg = LIMITS.dominance * (network.unit_loss / network.kg_per_unit).max() or 1.0
    prices = np.diff(instance.data.slice_prices)[:count]
    program.add_costs(missing, per_kg * network.kg_per_unit[:, None] * prices)
    rows = program.add_rows("floor[area,item]", -floor, where=floor > 0)
    program.add_terms(rows[area], load, -1)
    program.add_terms(rows[..., None], missing, -1)
    if np.any(target.held):
        held = np.broadcast_to(target.held, floor.shape)
        broken = program.add_variables("broken[area,item]", held, scale=held, where=held > 0)
        program.add_costs(broken, per_kg * network.kg_per_unit * prices[-1] * LIMITS.dominance)
        rows = program.add_rows("held[area,item]", -held, where=held > 0)
        program.add_terms(rows[area], load, -1)
        program.add_terms(rows, broken, -1)
