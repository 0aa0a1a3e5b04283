import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.analysis.assuming import assume, assumptions_of
from planner.importing import use_rates
from planner.importing.catalogue import equipment_named
from planner.library import Snapshot
from planner.scenario import Scenario
from planner.scenario.assumptions import from_json, to_json
from planner.scenario.sharing import fair_shares
from planner.scenario.variants import with_promises
from tests.cases import shared, tiny
from tests.library.helpers import removed, renamed
from tests.operation.helpers import by_name


def test_a_blank_need_follows_from_use_before_people_and_a_typed_one_stays():
    base = tiny()
    scenario = base.replace(
        items=base.items.assign(per_person=2),
        demand=pd.DataFrame({"name": ["Near", "Far"], "people": [7, 7], "Masks": [None, None]}),
        on_hand=by_name(Masks={"Near": 30}),
        daily_use=by_name(Masks={"Near": 10}),
    )
    assert scenario.network.need[:, 0].tolist() == [110, 14]
    assert scenario.replace(cover_days=2).network.need[0, 0] == 0
    assert scenario.replace(demand=base.demand).network.need[0, 0] == 1000


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(1, 90), st.integers(0, 900)), min_size=1, max_size=8),
    st.integers(0, 5000),
)
def test_the_area_that_runs_out_first_is_helped_first(areas, stock):
    use, held = np.array(areas, dtype=float).T
    need = np.maximum(0, 14 * use - held)
    shares = fair_shares(stock, need, 0 * need, need, daily_use=use, on_hand=held)
    days = (held + shares) / use
    assert shares.sum() == pytest.approx(min(stock, need.sum()))
    assert (days[shares > 1e-9] <= days.min() + 1e-9).all()


def test_renames_and_removals_reach_the_tables_about_areas():
    scenario = with_promises(
        tiny(daily_use=by_name(Masks={"Near": 5, "Far": 9})), {("Far", "Masks"): (50, None)}
    )
    snapshot = renamed(
        renamed(Snapshot.of(scenario.tables), "demand", "Far", "Distant"), "items", "Masks", "FFP2"
    )
    after = Scenario(removed(snapshot, "demand", "Near").tables())
    assert after.daily_use.to_dict("records") == [{"name": "Distant", "FFP2": 9}]
    assert after.promises[["area", "item"]].to_numpy().tolist() == [["Distant", "FFP2"]]


def test_a_promise_is_stored_and_assumed_again():
    variant = with_promises(tiny(), {("Far", "Masks"): (50, 50)})
    (found,) = from_json(to_json(assumptions_of(variant, tiny())))
    assert found.words("") == "Masks for Far: exactly 50"
    assert assume(tiny(), [found]).scenario == variant


def test_use_is_estimated_in_the_items_own_unit():
    rates = {
        name: use_rates.published_rates(name, unit)
        for name, unit in (("Masks", "box of 50"), ("Tents", "piece"))
    }
    counts = {"Near": {"Ward health workers": 20, "Inpatients": 10}, "Far": {}}
    assert use_rates.daily_use(counts, rates) == {"Near": {"Masks": 2}}


def test_the_rates_are_the_published_ones():
    published = pd.read_csv(shared("real-files/esft_ppe_per_day.csv")).fillna(0)
    published = published[~published["item"].str.contains("Chlorine|Scrubs|Gloves, surgical")]
    kinds = [equipment_named(item).name for item in published["item"]]
    expected = published.filter(like="amount_per").groupby(kinds).sum()
    expected = expected.iloc[:, [0, 1, 5, 2, 3, 4, 8, 9, 7, 6, 10, 11]]
    for name, row in expected.iterrows():
        rates = use_rates.published_rates(name, equipment_named(name).unit)
        assert [rates[role] for role in use_rates.ROLES] == pytest.approx(row.tolist(), rel=1e-3)
