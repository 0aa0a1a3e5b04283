import pandas as pd
import pytest

from planner.solver.clock import Clock
from planner.solver.direct.bounds.lagrangian import lagrangian_relaxation
from planner.solver.direct.model.instance import Instance
from planner.solver.direct.model.objective import Objective
from tests.cases import tiny
from tests.solver.direct.cases import root_of


def test_the_bound_nears_the_simplexs_where_weight_and_volume_both_bind():
    """The need is bulky on the whole, yet charging for volume alone would let gel ride free."""
    base = tiny()
    scenario = tiny(
        items=pd.DataFrame({"item": ["Masks", "Gel"], "m3_per_unit": [0.03, 0]}),
        vehicles=base.vehicles.assign(load_m3=10),
        supply=base.supply.assign(Masks=9000, Gel=9000),
        demand=base.demand.assign(Masks=2000, Gel=2000),
    )
    instance = Instance.of(scenario.network)
    objective = Objective.of(instance, "loss")
    simplex = root_of(instance, objective, rounding_cuts=False).bound
    smoothed = lagrangian_relaxation(instance, objective, Clock(60), None).bound
    assert smoothed <= simplex * (1 + 1e-9)
    assert smoothed == pytest.approx(simplex, rel=0.01)
