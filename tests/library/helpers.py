from planner.library import Snapshot
from planner.plan import Loading, Plan, Request, Trip
from planner.scenario import TABLES
from planner.scenario.edits import TableEdit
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


def edited(snapshot, table, name, column, value):
    """As in the editor, which carries a new name to the other tables."""
    edit = TableEdit(snapshot.tables(), table)
    position = [declared.name for declared in edit.columns].index(column)
    return Snapshot.of(edit.apply({snapshot.names(table).index(name): {position: value}}))


def renamed(snapshot, table, name, new):
    return edited(snapshot, table, name, TABLES[table].key, new)


def removed(snapshot, table, name):
    row = snapshot.names(table).index(name)
    return Snapshot.of(TableEdit(snapshot.tables(), table).apply(deleted=[row]))
