"""Variants of the tiny scenario, in which a unit loses 1 at Near, 4 at Far and 100 undelivered."""

import pandas as pd

from tests.cases import tiny


def depot(masks=1500, trucks=3):
    return pd.DataFrame({"name": ["Depot"], "Masks": [masks], "Truck": [trucks]})


def centers(**columns):
    return pd.DataFrame({"name": ["Hub", "Annex"], "rent": [100, 10]} | columns)


def twins(rents, **changes):
    """Annex is as fast as Hub, so that only rent tells them apart."""
    roads = tiny().distances.assign(km=[20, 30, 80, 20, 30, 80])
    return tiny(distances=roads, capacity=centers(rent=rents), **changes)


def write_folder(scenario, folder):
    for name, frame in scenario.tables.items():
        frame.to_csv(folder / f"{name}.csv", index=False)
    return str(folder)
