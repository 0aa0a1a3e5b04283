"""Variants of the tiny scenario, in which a unit loses 1 at Near, 4 at Far and 100 undelivered."""

import pandas as pd

from tests.cases import tiny
from tests.plan.tours import tours_tables


def depot(masks=1500, trucks=3):
    return pd.DataFrame({"name": ["Depot"], "Masks": [masks], "Truck": [trucks]})


def centers(**columns):
    return pd.DataFrame({"name": ["Hub", "Annex"], "rent": [100, 10]} | columns)


def twins(rents, **changes):
    """Annex is as fast as Hub, so that only rent tells them apart."""
    roads = tiny().distances.assign(km=[20, 30, 80, 20, 30, 80])
    return tiny(distances=roads, capacity=centers(rent=rents), **changes)


def edited(table, **columns):
    """A table of `tours_scenario` with other columns, as a change to give to it."""
    return {table: tours_tables()[table].assign(**columns)}


def closed(*roads):
    distances = tours_tables()["distances"].astype(object)
    for start, end in roads:
        distances = distances[(distances["from"] != start) | (distances["to"] != end)]
    rows = pd.DataFrame([(*road, "closed") for road in roads], columns=distances.columns)
    return {"distances": pd.concat([distances, rows])}


def without_centers(**changes):
    """Near is an hour from Depot, Far two, and they are an hour apart."""
    roads = [("Depot", "Near", 50), ("Depot", "Far", 100), ("Near", "Far", 50)]
    distances = pd.DataFrame(roads, columns=["from", "to", "km"])
    return tiny(capacity=centers()[:0], distances=distances, **changes)


def write_folder(scenario, folder):
    for name, frame in scenario.tables.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return str(folder)
