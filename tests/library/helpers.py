from planner.library import Snapshot
from planner.plan import Loading, Plan, Request, Trip
from tests.cases import tiny


def with_need(snapshot, area, masks):
    tables = snapshot.tables()
    tables["demand"].loc[tables["demand"]["name"] == area, "Masks"] = masks
    return Snapshot.of(tables)


def set_need(draft, area, masks):
    draft.edit(with_need(draft.snapshot, area, masks))


def needs(snapshot):
    return snapshot.tables()["demand"]["Masks"].tolist()


def what_if_plan():
    """One truck to Near, made under a radius and a budget that the tables do not have."""
    load = {"Masks": 1000.0}
    trip = Trip("Depot", "Hub", "Near", "Truck", 1, 50.0, 1.0, load, (Loading(1, load),))
    return Plan(tiny(coverage_radius_km=60), (trip,), ("Hub",), request=Request(budget=250, seed=7))
