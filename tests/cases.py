"""Scenarios that tests share."""

import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from planner.scenario import Scenario

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"


def tiny_tables():
    """Small enough to solve on paper.

    A unit loses 100 if it never arrives, 1 after the hour to Near and 4 after the two to Far.
    The best plan sends one truck to Near with 1,000 and one to Far with the other 500, through
    Hub: loss 1,000 + 2,000 + 50,000 = 53,000, cost 100 + 100 + 200 = 400.
    """
    return {
        "items": pd.DataFrame(
            {"item": ["Masks"], "unit": ["kg"], "max_loss": [100], "max_wait_hours": [10]}
        ),
        "vehicles": pd.DataFrame(
            {"vehicle": ["Truck"], "load_kg": [1000], "cost_per_km": [2], "speed_kmh": [50]}
        ),
        "supply": pd.DataFrame({"name": ["Depot"], "Masks": [1500], "Truck": [3]}),
        "capacity": pd.DataFrame({"name": ["Hub", "Annex"], "rent": [100, 10]}),
        "demand": pd.DataFrame({"name": ["Near", "Far"], "Masks": [1000, 1000]}),
        "distances": pd.DataFrame(
            [
                ("Depot", "Hub", 20),
                ("Hub", "Near", 30),
                ("Hub", "Far", 80),
                ("Depot", "Annex", 50),
                ("Annex", "Near", 50),
                ("Annex", "Far", 100),
            ],
            columns=["from", "to", "km"],
        ),
    }


def tiny(**changes):
    return Scenario(tiny_tables()).replace(**changes)


def from_clean_csvs(folder):
    return Scenario({path.stem: pd.read_csv(path) for path in Path(folder).glob("*.csv")})


def wenzhou():
    return from_clean_csvs(ROOT / "data" / "wenzhou")


def shared(relative):
    """A path under ../shared; the test skips where that folder is absent."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"needs ../shared/{relative}, which is not part of the project")
    return path


def madagascar():
    return from_clean_csvs(shared("scenarios/madagascar"))


def synthetic(size, shortage, seed, folder):
    script = shared("make_scenario.py")
    subprocess.run([sys.executable, script, size, shortage, str(seed), folder], check=True)
    return from_clean_csvs(folder)
