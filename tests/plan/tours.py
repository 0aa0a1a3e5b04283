"""Plans built by hand for everyone's tests: tours, and a direct plan that bypasses the centers."""

import pandas as pd

from planner.plan import Consignment, Loading, Plan, Stop, Tour, Trip
from planner.scenario import Scenario

KINDS = {"Depot": "reserve", "Port": "reserve", "Hub": "center", "Annex": "center"}
ROADS = [
    ("Depot", "Hub", 20),
    ("Depot", "Annex", 50),
    ("Depot", "Port", 30),
    ("Depot", "Near", 40),
    ("Depot", "Far", 90),
    ("Depot", "Hill", 60),
    ("Port", "Hub", 40),
    ("Hub", "Near", 30),
    ("Hub", "Far", 80),
    ("Hub", "Hill", 50),
    ("Near", "Far", 60),
    ("Far", "Hill", 40),
]


def tours_tables():
    """Both vehicles drive 50 km/h. A truck stops for 30 minutes and a van for 15.

    A truck is full with 1,000 masks by weight, or with 200 gowns by volume.
    """
    return {
        "items": pd.DataFrame(
            {
                "item": ["Masks", "Gowns"],
                "unit": ["kg", "box"],
                "kg_per_unit": [1, 2],
                "m3_per_unit": [0.005, 0.05],
                "max_loss": [100, 200],
                "max_wait_hours": [10, 10],
            }
        ),
        "vehicles": pd.DataFrame(
            {
                "vehicle": ["Truck", "Van"],
                "load_kg": [1000, 500],
                "load_m3": [10, 4],
                "cost_per_km": [2, 1],
                "speed_kmh": [50, 50],
                "hire": [50, 20],
                "stop_minutes": [30, 15],
            }
        ),
        "supply": pd.DataFrame(
            {
                "name": ["Depot", "Port"],
                "lat": [0.0, -0.2],
                "lon": [36.0, 35.9],
                "Masks": [1500, 300],
                "Gowns": [100, 0],
                "Truck": [2, 0],
                "Van": [0, 0],
            }
        ),
        "capacity": pd.DataFrame(
            {"name": ["Hub", "Annex"], "lat": [0.05, 0.3], "lon": [36.13, 35.8], "rent": [100, 10]}
        ),
        "center_vehicles": pd.DataFrame({"name": ["Hub"], "Van": [2]}),
        "demand": pd.DataFrame(
            {
                "name": ["Near", "Far", "Hill"],
                "lat": [-0.1, 0.1, 0.3],
                "lon": [36.28, 36.65, 36.35],
                "Masks": [600, 600, 300],
                "Gowns": [50, 40, 10],
            }
        ),
        "distances": pd.DataFrame(ROADS, columns=["from", "to", "km"]),
        "settings": pd.DataFrame(
            {"setting": ["delivery", "bypass_centers"], "value": ["tours", "yes"]}
        ),
    }


def tours_scenario(**changes):
    return Scenario(tours_tables()).replace(**changes)


def goods(area, masks=0, gowns=0, center="Hub", reserve="Depot"):
    load = {item: amount for item, amount in (("Masks", masks), ("Gowns", gowns)) if amount}
    return Consignment(reserve, center, area, load)


def call(place, drop=(), pickup=(), leave=0.0, kind=None):
    """A stop for `drive`. It is left as soon as it can be, but not before `leave`."""
    return Stop(kind or KINDS.get(place, "area"), place, 0.0, leave, drop, pickup)


def drive(vehicle, *calls, scenario=None):
    """The tour through these calls, with its times and length worked out."""
    network = (scenario or tours_scenario()).network
    kind = network.vehicles.index(vehicle)
    places = [
        network.places.index(stop.place, network.places_of(stop.kind).start) for stop in calls
    ]
    stops, km = [calls[0]], 0.0
    for origin, target, stop in zip(places, places[1:], calls[1:], strict=False):
        leg = network.legs.measure(origin, target)
        km += float(leg.km)
        arrive = stops[-1].leave_hours + float(network.legs.hours(leg, kind))
        done = arrive + float(network.stop_hours[kind]) * bool(stop.drop or stop.pickup)
        leave = max(done, stop.leave_hours)
        stops.append(Stop(stop.kind, stop.place, arrive, leave, stop.drop, stop.pickup))
    return Tour(vehicle, km, tuple(stops))


def plan_of(*tours, centers=("Hub",), scenario=None):
    return Plan(scenario or tours_scenario(), (), tuple(centers), tours=tours)


def several_stops():
    """One truck passes Hub on the way to Near (1 h) and Far (2.7 h), and drives home: 200 km."""
    near, far = goods("Near", 500, 50), goods("Far", 320, 40)
    return plan_of(
        drive(
            "Truck",
            call("Depot", pickup=[near, far]),
            call("Hub"),
            call("Near", drop=[near]),
            call("Far", drop=[far]),
            call("Depot"),
        )
    )


def reload():
    """One truck serves Near (1 h), reloads at Depot, and serves Far (4.8 h) and Hill (6.1 h)."""
    near, far, hill = goods("Near", 600, 50), goods("Far", 600, 40), goods("Hill", 300, 10)
    return plan_of(
        drive(
            "Truck",
            call("Depot", pickup=[near]),
            call("Hub"),
            call("Near", drop=[near]),
            call("Depot", pickup=[far, hill]),
            call("Hub"),
            call("Far", drop=[far]),
            call("Hill", drop=[hill]),
            call("Depot"),
        )
    )


def bypass():
    """No center is rented: one truck drives straight to Near (0.8 h) and on to Far (2.5 h)."""
    near, far = goods("Near", 500, 50, center=None), goods("Far", 320, 40, center=None)
    stops = call("Near", drop=[near]), call("Far", drop=[far])
    return plan_of(
        drive("Truck", call("Depot", pickup=[near, far]), *stops, call("Depot")), centers=()
    )


def handover():
    """All need is met. Truck 1 leaves Hill's goods at Hub and goes on to Far (2.5 h). Hub's Van 1
    waits for them until 0.9 h, and reaches Hill at 1.9 h. Truck 2 bypasses Hub to Near (0.8 h)."""
    far, hill = goods("Far", 600, 40), goods("Hill", 300, 10)
    near = goods("Near", 600, 50, center=None)
    return plan_of(
        drive(
            "Truck",
            call("Depot", pickup=[far, hill]),
            call("Hub", drop=[hill]),
            call("Far", drop=[far]),
            call("Depot"),
        ),
        drive("Van", call("Hub", pickup=[hill], leave=0.9), call("Hill", drop=[hill]), call("Hub")),
        drive("Truck", call("Depot", pickup=[near]), call("Near", drop=[near]), call("Depot")),
    )


def nothing_sent():
    return plan_of(centers=())


def direct_bypass():
    """A direct plan with hire and volume: a truck straight to Near, and one through Hub to Far."""
    tables = tours_tables()
    del tables["center_vehicles"], tables["vehicles"]["stop_minutes"]
    near, far = {"Masks": 600, "Gowns": 50}, {"Masks": 600, "Gowns": 40}
    trips = (
        Trip("Depot", None, "Near", "Truck", 1, 40, 0.8, near, (Loading(1, near),)),
        Trip("Depot", "Hub", "Far", "Truck", 1, 100, 2, far, (Loading(1, far),)),
    )
    return Plan(Scenario(tables).replace(delivery="direct"), trips, ("Hub",))


TOURS_PLANS = (several_stops, reload, bypass, handover, nothing_sent)
