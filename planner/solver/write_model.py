"""The whole mixed-integer model of a plan as an LP or MPS file, for other solvers to check."""

from __future__ import annotations

from collections import Counter
from pathlib import Path

import numpy as np

from planner.plan import Plan
from planner.scenario import Scenario
from planner.solver.backends.model_file import WRITERS, NamedMatrix
from planner.solver.direct.model.formulation import Formulation, single_vehicle_lanes
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.lanes import Lanes
from planner.solver.direct.model.objective import Objective
from planner.solver.direct.model.trips import shipments_of
from planner.solver.parameters import FORMULATION
from planner.text.formatting import alternatives, number
from planner.text.language import tr

_BYPASS_LABEL = "c0"


def check_model_file(scenario: Scenario, path: Path) -> None:
    """Raise `ValueError`, with the fix, if `write_model` could not write this file."""
    if scenario.network.is_tours:
        raise ValueError(
            tr(
                "Only the model of direct trips can be written, and this scenario plans tours. "
                'Set "delivery" to "direct" in its settings, or ask for no model file.'
            )
        )
    if path.suffix.lower() not in WRITERS:
        endings = alternatives([*WRITERS])
        raise ValueError(
            tr("{file} has no model format. End it in {endings}.", file=path.name, endings=endings)
        )
    if not path.parent.is_dir():
        folder = path.parent
        raise ValueError(
            tr("The folder {folder} does not exist. Create it, or name another.", folder=folder)
        )
    lanes, most = Instance.of(scenario.network).lane_count, FORMULATION.most_lanes_in_file
    if lanes > most:
        raise ValueError(
            tr(
                "The model is too large to write: {routes} routes by vehicle type, and a file "
                "holds {most}. Use a smaller radius, or close some centers.",
                routes=number(lanes),
                most=number(most),
            )
        )


def write_model(plan: Plan, path: Path) -> None:
    """Write the least loss within the plan's budget, or the least cost within its `max_loss`.

    Each promise and fairness guarantee is a hard floor, as far as the plan reached it.
    """
    network, request = plan.scenario.network, plan.request
    instance = Instance.of(network)
    reached = instance.floor - instance.missing(shipments_of(plan, network))
    instance = instance.with_floors(reached)
    if request.max_loss is not None:
        objective = Objective("cost", request.max_loss)
    else:
        objective = Objective("loss", np.inf if request.budget is None else request.budget)
    lanes = instance.lanes()
    singles = single_vehicle_lanes(instance, lanes)
    lanes = lanes if singles is None else singles
    whole = Formulation(
        instance, objective, lanes, strict=True, singles=singles is not None, few_pieces=np.inf
    )
    # Readers disagree on the sign of an objective's constant, so it is a fixed variable.
    program = whole.program
    program.add_costs(program.add_variables("constant", [1], lower=1), whole.model.constant)
    centers = [*(f"c{row + 1}" for row in range(len(network.centers))), _BYPASS_LABEL]
    labels = {"center": centers, "lane": _lane_labels(lanes, centers, numbered=singles is not None)}
    model = NamedMatrix(
        program.matrix(),
        objective=objective.goal,
        variables=program.variable_names(labels),
        rows=program.row_names(labels),
    )
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"{line}\n" for line in WRITERS[path.suffix.lower()](model))


def _lane_labels(lanes: Lanes, centers: list[str], *, numbered: bool) -> list[str]:
    """Such as "r1_c2_a5_v1": rows of the tables, since users' names would not be valid here."""
    seen: Counter[str] = Counter()
    labels = []
    rows = np.column_stack([lanes.reserve, lanes.center, lanes.area, lanes.vehicle])
    for reserve, center, area, vehicle in rows.tolist():
        label = f"r{reserve + 1}_{centers[center]}_a{area + 1}_v{vehicle + 1}"
        seen[label] += 1
        labels.append(f"{label}_n{seen[label]}" if numbered else label)
    return labels
