"""The constraints of the mixed-integer model, one function a family.

The symbols are those of docs/model.md, and numbers in brackets the equations of Zhan et al. (2022).
The coverage radius (5) needs no row, as a lane beyond it is never listed. A row that cannot bind is
left out.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.solver.direct.model.variables import LaneVariables, Model
from planner.solver.parameters import FORMULATION
from planner.solver.tolerances import TINY


class SharedRows(NamedTuple):
    """The rows that tie the lanes together, and whose duals price them."""

    goal_limit: np.ndarray
    need: np.ndarray
    fleet: np.ndarray
    stock: np.ndarray
    max_centers: np.ndarray
    vehicle_room: np.ndarray
    item_room: np.ndarray
    link: np.ndarray


def add_shared_constraints(model: Model, sent: LaneVariables, linked: np.ndarray) -> SharedRows:
    """What every formulation holds. `linked[center, area]` marks the pairs that get a link row."""
    return SharedRows(
        goal_limit=limit_other_goal(model, sent),
        need=balance_need(model, sent),
        fleet=limit_fleets(model, sent),
        stock=limit_stocks(model, sent),
        max_centers=limit_rented_centers(model),
        vehicle_room=limit_vehicles_through_centers(model, sent),
        item_room=limit_items_through_centers(model, sent),
        link=link_areas_to_centers(model, sent, linked),
    )


def limit_other_goal(model: Model, sent: LaneVariables) -> np.ndarray:
    """The goal constraint (16)-(18), on the loss or cost G that is not being minimised.

    G − θ⁺ ≤ R
    """
    instance, objective, program = model.instance, model.objective, model.program
    if objective.limits_loss:
        name, fixed, terms = "max_loss", instance.fixed_loss, model.loss(sent)
    else:
        name, fixed, terms = "budget", instance.fixed_cost, model.cost(sent)
    row = program.add_rows(name, objective.limit - fixed, where=[np.isfinite(objective.limit)])
    program.add_terms(row, model.overrun, -1)
    for variables, coefficients in terms:
        program.add_terms(row, variables, coefficients)
    return row


def balance_need(model: Model, sent: LaneVariables) -> np.ndarray:
    """Need (11), as an equation: what is not delivered is unmet, or missing from the floor.

    Σ_him y[h,i,j,k,m] + u[j,k] + s[j,k] = d[j,k]    for each area j and item k
    """
    need, program = model.instance.need, model.program
    rows = program.add_rows("need[area,item]", need, lower=need, where=need > 0)
    program.add_terms(rows, model.unmet, 1)
    program.add_terms(rows[..., None], model.missing, 1)
    program.add_terms(rows[sent.lanes.area], sent.goods, sent.units)
    return rows


def limit_fleets(model: Model, sent: LaneVariables) -> np.ndarray:
    """Fleet (6): a reserve sends at most its vehicles.

    Σ_ij x[h,i,j,m] ≤ U[h,m]    for each reserve h and vehicle type m
    """
    fleet, lanes = model.instance.fleet, sent.lanes
    rows = model.program.add_rows("fleet[reserve,vehicle]", fleet, where=fleet > 0)
    model.program.add_terms(rows[lanes.reserve, lanes.vehicle], sent.vehicles, 1)
    return rows


def limit_stocks(model: Model, sent: LaneVariables) -> np.ndarray:
    """Stock (7): a reserve sends at most what it holds.

    Σ_ijm y[h,i,j,k,m] ≤ W[h,k]    for each reserve h and item k
    """
    stock = model.instance.stock
    rows = model.program.add_rows("stock[reserve,item]", stock, where=stock > 0)
    model.program.add_terms(rows[sent.lanes.reserve], sent.goods, sent.units)
    return rows


def limit_rented_centers(model: Model) -> np.ndarray:
    """The setting `max_centers`, which the paper lacks.

    Σ_i z[i] ≤ N
    """
    instance, network = model.instance, model.instance.network
    can_bind = instance.may_open.sum() > instance.most_open
    row = model.program.add_rows("max_centers", network.max_centers, where=[can_bind])
    model.program.add_terms(row, model.opened[: len(network.centers)], 1)
    return row


def limit_vehicles_through_centers(model: Model, sent: LaneVariables) -> np.ndarray:
    """Vehicle capacity (8): a center passes at most so many vehicles, and none unless rented.

    Σ_hj x[h,i,j,m] ≤ P[i,m]·z[i]    for each center i and vehicle type m
    """
    instance, lanes = model.instance, sent.lanes
    rows = _capacity_rows(
        model, "center_vehicles[center,vehicle]", instance.vehicle_room, instance.fleet.sum(axis=0)
    )
    model.program.add_terms(rows[lanes.center, lanes.vehicle], sent.vehicles, 1)
    return rows


def limit_items_through_centers(model: Model, sent: LaneVariables) -> np.ndarray:
    """Item capacity (9): a center passes at most so much of an item, and none unless rented.

    Σ_hjm y[h,i,j,k,m] ≤ Q[i,k]·z[i]    for each center i and item k
    """
    instance = model.instance
    most = np.minimum(instance.stock.sum(axis=0), instance.need.sum(axis=0))
    rows = _capacity_rows(model, "center_items[center,item]", instance.item_room, most)
    model.program.add_terms(rows[sent.lanes.center], sent.goods, sent.units)
    return rows


def link_areas_to_centers(model: Model, sent: LaneVariables, linked: np.ndarray) -> np.ndarray:
    """Strong linking, a valid inequality that tightens (9) area by area.

    Σ_hkm a[k]·y[h,i,j,k,m] ≤ (Σ_k a[k]·d[j,k])·z[i]    for each linked center i and area j
    """
    instance, program, lanes = model.instance, model.program, sent.lanes
    rows = program.add_rows("link[center,area]", 0, where=linked & instance.undecided[:, None])
    program.add_terms(rows, model.opened[:, None], -instance.need_kg)
    weight = sent.units * instance.network.kg_per_unit
    program.add_terms(rows[lanes.center, lanes.area, None], sent.goods, weight)
    return rows


def limit_payloads(model: Model, sent: LaneVariables, capacity_kg: np.ndarray) -> None:
    """Payload (10), with V cut down to `capacity_kg`, the most that the lane could use.

    Σ_k a[k]·y[h,i,j,k,m] ≤ V[m]·x[h,i,j,m]    for each lane
    """
    program = model.program
    rows = program.add_rows("payload[lane]", np.zeros(len(sent.lanes)))
    program.add_terms(rows[:, None], sent.goods, model.instance.network.kg_per_unit)
    program.add_terms(rows, sent.vehicles, -capacity_kg)


def limit_volumes(model: Model, sent: LaneVariables, capacity_m3: np.ndarray) -> None:
    """Cargo space, which the paper lacks, with L cut down to `capacity_m3` in the same way.

    Σ_k o[k]·y[h,i,j,k,m] ≤ L[m]·x[h,i,j,m]    for each lane
    """
    program, network = model.program, model.instance.network
    can_bind = np.isfinite(network.load_m3[sent.lanes.vehicle]) & (capacity_m3 > 0)
    rows = program.add_rows("volume[lane]", 0, where=can_bind)
    program.add_terms(rows[:, None], sent.goods, network.m3_per_unit)
    program.add_terms(rows, sent.vehicles, -capacity_m3)


def limit_each_item(
    model: Model, sent: LaneVariables, per_vehicle: np.ndarray, capacities: np.ndarray
) -> None:
    """Variable upper bounds, which tighten (10) for small needs and for bulky pieces.

    y[h,i,j,k,m] ≤ b·x[h,i,j,m]    for each lane and item, with b the most that one vehicle brings
    """
    instance, program, network = model.instance, model.program, model.instance.network
    sizes = np.array([measure.size for measure in instance.measures])[:, None]
    share = (per_vehicle * sizes / np.maximum(capacities, TINY)[..., None]).max(axis=0)
    bulky = network.whole & (
        instance.units_per_vehicle[sent.lanes.vehicle] <= FORMULATION.few_pieces
    )
    tightens = (share > 0) & (share < np.where(bulky, 1, FORMULATION.small_share))
    rows = program.add_rows("item_payload[lane,item]", 0, where=tightens)
    program.add_terms(rows, sent.goods, 1)
    program.add_terms(rows, sent.vehicles[:, None], -per_vehicle)


def cover_floors(model: Model, sent: LaneVariables, per_vehicle: np.ndarray) -> None:
    """Coefficient tightening for fairness: even a small floor g takes a whole vehicle.

    Σ_him min(b, g[j,k])·x[h,i,j,m] + s[j,k] ≥ g[j,k]    for each area j and item k
    """
    floor, program, area = model.instance.floor, model.program, sent.lanes.area
    partial = (floor > 0) & (floor < model.instance.need)
    rows = program.add_rows("floor_cover[area,item]", -floor, where=partial)
    program.add_terms(rows[area], sent.vehicles[:, None], -np.minimum(per_vehicle, floor[area]))
    program.add_terms(rows[..., None], model.missing, -1)


def _capacity_rows(model: Model, name: str, room: np.ndarray, most: np.ndarray) -> np.ndarray:
    """Rows `… − min(room, most)·z ≤ 0`, where `most` is all that could ever pass."""
    instance = model.instance
    can_bind = instance.undecided[:, None] | (instance.must_open[:, None] & (room < most))
    rows = model.program.add_rows(name, 0, where=can_bind & (room > 0))
    model.program.add_terms(rows, model.opened[:, None], -np.minimum(room, most))
    return rows
