"""A scenario with no Latin letter in its names. In the pseudo-language, any is then English."""

import re

from planner.scenario import SETTINGS, TABLES, Scenario
from planner.scenario.schema import PLACE_TABLES
from planner.scenario.variants import with_promises
from tests.operation.helpers import by_name
from tests.plan.tours import tours_scenario

NAMES = {
    "Depot": "Склад", "Port": "Порт", "Hub": "Узел", "Annex": "Пункт", "Near": "Близко",
    "Far": "Далеко", "Hill": "Холм", "Masks": "Маски", "Gowns": "Халаты", "Truck": "Фура",
    "Van": "Фургон",
}  # fmt: skip
# Names of products and file formats, and the values that cells hold.
_THE_SAME_EVERYWHERE = {
    *("PPE", "Planner", "Streamlit", "Leaflet", "GeoNames", "Natural", "Earth", "OpenStreetMap"),
    *("CSV", "TSV", "TXT", "XLS", "XLSX", "XLSM", "ODS", "ZIP", "JSON", "GEOJSON", "PBF", "UTC"),
    *("OSM", "xlsx", "scip", "box", "optional", "yes", "true", "false"),
    *TABLES,
    *SETTINGS,
    *(column.name for table in TABLES.values() for column in table.columns),
}


def foreign_scenario(delivery):
    """It is short of masks, and has a promise, a daily use and a warning."""
    base = tours_scenario(name="Долина", currency="₽", delivery=delivery, fairness=0.5)
    base = base.replace(
        supply=base.supply.assign(Masks=[900, 100], Van=[1, 0]),
        daily_use=by_name(Masks={"Far": 100}),
        on_hand=by_name(Masks={"Near": 5}),
    )
    tables = with_promises(base, {("Hill", "Masks"): (400, None)}).tables
    for name in PLACE_TABLES:  # at sea, where the map has no towns to name
        tables[name]["lon"] -= 160
    return Scenario(
        {name: rows.replace(NAMES).rename(columns=NAMES) for name, rows in tables.items()}
    )


def english_in(text):
    """Its words of three or more plain letters, apart from the default name, links and digests."""
    text = re.sub(r"Untitled scenario|http\S+|\b[0-9a-f]{8,}\b", "", text)
    return set(re.findall(r"(?<![\w-])[A-Za-z][A-Za-z_]{2,}(?!\w)", text)) - _THE_SAME_EVERYWHERE
