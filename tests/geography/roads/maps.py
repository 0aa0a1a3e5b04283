"""Small synthetic extracts on the equator. Positions are (x, y) in kilometers."""

import osmium
import pandas as pd

from planner import Scenario
from planner.geography.roads.lines import METERS_A_DEGREE


def degrees(x, y):
    """Latitude and longitude."""
    return round(1000 * y / METERS_A_DEGREE, 7), round(30 + 1000 * x / METERS_A_DEGREE, 7)


def road(*points, **tags):
    return points, {"highway": "primary", "maxspeed": "75"} | tags  # 60 km/h


def write_extract(path, ways, barriers=None):
    """Ways meet wherever they share a position."""
    numbers = {}
    for points, _ in ways:
        for point in points:
            numbers.setdefault(point, len(numbers) + 1)
    path.unlink(missing_ok=True)
    with osmium.SimpleWriter(str(path)) as writer:
        for point, number in numbers.items():
            tags = (barriers or {}).get(point, {})
            writer.add_node(
                osmium.osm.mutable.Node(id=number, location=degrees(*point)[::-1], tags=tags)
            )
        for number, (points, tags) in enumerate(ways, start=1):
            tags = {key: value for key, value in tags.items() if value}
            writer.add_way(
                osmium.osm.mutable.Way(id=number, nodes=[numbers[p] for p in points], tags=tags)
            )
    return path


def valley(**bridge):
    """From Depot at 0, East is 10 km over a bridge, or 18 km round. Far lies 5 km beyond it."""
    return [
        road((-3, 0), (0, 0), (4, 0)),
        road((4, 0), (5, 0), (6, 0), **{"bridge": "yes", "ref": "N1"} | bridge),
        road((6, 0), (10, 0), (15, 0)),
        road((0, 0), (0, 4), (10, 4), (10, 0)),
    ]


AREAS = {"East": (10, 0), "Far": (15, 0), "West": (-3, 0)}


def scenario_with(areas=AREAS, **settings):
    def places(spots, **figures):
        rows = [(name, *degrees(*spot)) for name, spot in spots.items()]
        return pd.DataFrame(rows, columns=["name", "lat", "lon"]).assign(**figures)

    van = {"vehicle": ["Van"], "load_kg": [1000], "cost_per_km": [1], "speed_kmh": [100]}
    tables = {
        "items": pd.DataFrame({"item": ["Masks"], "unit": ["kg"], "max_wait_hours": [10]}),
        "vehicles": pd.DataFrame(van),
        "supply": places({"Depot": (0, 0)}, Masks=1000, Van=3),
        "demand": places(areas, Masks=10),
    }
    return Scenario(tables).replace(**settings)


def km(scenario, start, end):
    network = scenario.network
    lengths = network.legs.measure(network.places.index(start), network.places.index(end))
    return round(float(lengths.km), 1)
