"""The code and wording of every problem that the checks of a scenario's tables can find.

To add one, declare it here and list its code in docs/scenario-format.md.
"""

from __future__ import annotations

from enum import unique

from planner.scenario.faults import By, Kind, Plural, When, error, warning
from planner.text.language import marked

_NEAREST = 'Did you mean "{nearest}"?'
DID_YOU_MEAN = When("nearest", _NEAREST)
RENAME_OR_REMOVE = When(
    "lists",
    "Rename it, list it in the {lists:alternatives} table, or remove it.",
    "Rename it or remove it.",
)
CELL_IS_EMPTY = "This cell is empty."
_ABOVE_ZERO = "Type a number above 0."
_SWITCH_OFF = "To switch it off, set its number to 0 in supply."
_GET_AN_EXTRACT = "Download the .osm.pbf file of your region, as from download.geofabrik.de."
_TYPE_OR_PLACE = "Check the coordinates, or type the roads into distances. Else nothing goes there."
_MORE_AREAS = When(
    "more",
    Plural(
        "more", "The same holds for 1 more area.", "The same holds for {more:number} more areas."
    ),
)
_ADD_ROADS = When(
    "estimates",
    "Give the places lat and lon, or list open roads in distances.",
    "List open roads in distances, or set unlisted_roads to estimate.",
)
_MORE_ROADS = When("more", "The same holds for {more:number} more roads.")
_SIGN = "South and west are negative."
# The system gives a `reason` in English. These are the usual ones, for the catalogues.
_SYSTEM_REASONS = (
    marked("No such file or directory"),
    marked("Permission denied"),
    marked("Is a directory"),
    marked("No space left on device"),
    marked("Read-only file system"),
    marked("unknown"),
)


@unique
class Check(Kind):
    # One cell
    EMPTY_CELL = error(CELL_IS_EMPTY, "Fill it in. {meaning:translated}")
    NOT_A_CHOICE = error('"{cell}" is not a choice.', "Use {choices:commas}.")
    NOT_A_NUMBER = error(
        '"{cell}" is not a number.',
        When("may_be_closed", "Type a number, or closed.", "Type a number such as 1250."),
    )
    NOT_A_FINITE_NUMBER = error(
        '"{cell}" is not a finite number.',
        When("required", "Type a number.", "Type a number, or leave the cell empty."),
    )
    NOT_A_WHOLE_NUMBER = error("{number:.12g} is not a whole number.", "Type a whole number.")
    NEGATIVE_NUMBER = error(
        "{number:.12g} is negative.",
        When("must_be_positive", _ABOVE_ZERO, "Type a number of {minimum:g} or more."),
    )
    ZERO_NOT_ALLOWED = error("0 is not possible here.", _ABOVE_ZERO)
    OUT_OF_RANGE = error(
        "{number:.12g} is out of range.",
        (
            "Type a number from {minimum:number} to {maximum:number}.",
            When("looks_swapped", "It looks like a longitude: are lat and lon swapped?"),
        ),
    )

    # Tables, columns and names
    UNKNOWN_TABLE = error("This is not a table.", "Use {tables:commas}.")
    MISSING_TABLE = error(
        "This table is missing.", "Add it, with at least the columns: {columns:commas}."
    )
    EMPTY_TABLE = error(
        "This table has no rows.",
        By(
            "table",
            {
                "items": "Add at least one item.",
                "vehicles": "Add at least one vehicle type.",
                "supply": "Add at least one reserve.",
                "demand": "Add at least one area.",
            },
        ),
    )
    UNKNOWN_COLUMN = error(
        '"{name}" is not a known column.',
        (
            DID_YOU_MEAN,
            When(
                "in_file",
                RENAME_OR_REMOVE,
                When(
                    "lists",
                    "Rename the column, list it in the {lists:alternatives} table, or remove it.",
                    "Rename the column or remove it.",
                ),
            ),
        ),
    )
    MISSING_COLUMN = error("This column is missing.", "Add it. {meaning:translated}")
    DUPLICATE_COLUMN = error(
        When("other", 'This column repeats "{other}".', "This column appears twice."),
        When("other", "Keep only one.", "Keep one of the two."),
    )
    DUPLICATE_NAME = error(
        'Duplicate name: "{name}" is also in row {first_row}.', "Rename one, or merge the rows."
    )
    ALIKE_NAMES = warning(
        '"{name}" differs from "{other}" in row {first_row} only in apostrophes, dashes, spaces '
        "or the form of its letters. Both rows are planned, each on its own.",
        "If they are one, merge the rows. If not, give them plainly different names.",
    )
    RESERVED_NAME = error(
        '"{name}" is already the name of another column in the tables of places.',
        By("table", {"items": "Rename this item.", "vehicles": "Rename this vehicle type."}),
    )
    UNKNOWN_SETTING = error(
        '"{name}" is not a setting.', When("nearest", _NEAREST, "Use {settings:commas}.")
    )
    NEWER_FORMAT = error(
        "format_version {version:g} is from a newer release of PPE Planner.",
        "Update PPE Planner: this release reads up to version {newest}.",
    )
    TOO_MANY_ROWS = error(
        "{rows:number} rows are more than the size limit of {limit:number}.",
        "Merge rows, or plan one region at a time.",
    )
    SCENARIO_TOO_LARGE = error(
        "The scenario is too large: reserves × centers × areas × vehicle types × items is "
        "{combinations:number}, and the size limit is {limit:number}.",
        "Remove candidate centers, merge areas, or plan one region at a time.",
    )

    # Places and roads
    HALF_COORDINATES = error(
        "There is a {given} but no {absent}.", "Fill in {absent}, or clear {given} too."
    )
    LEG_WITHOUT_LENGTH = error(
        When(
            "more_legs",
            '"{name}" has no coordinates, and its leg to "{other}" has no length '
            "(and {more_legs} more of its legs likewise).",
            '"{name}" has no coordinates, and its leg to "{other}" has no length.',
        ),
        By(
            "table",
            {
                "supply": "Give this reserve lat and lon, or list its roads in distances.",
                "capacity": "Give this distribution center lat and lon, or list its roads in "
                "distances.",
                "demand": "Give this area lat and lon, or list its roads in distances.",
            },
        ),
    )
    CONFLICTING_ROADS = error(
        "{start} to {end} has another length in row {first_row}.", "Keep one of the two rows."
    )
    CONFLICTING_HOURS = error(
        "{start} to {end} has another time in row {first_row}.", "Keep one of the two rows."
    )
    UNKNOWN_CENTER = error(
        '"{name}" is not a distribution center.',
        (DID_YOU_MEAN, "Use a name from capacity, or remove the row."),
    )
    TOO_MANY_OPEN_CENTERS = error(
        Plural(
            "centers",
            "{centers} center is set to open, but max_centers is {limit:g}.",
            "{centers} centers are set to open, but max_centers is {limit:g}.",
        ),
        "Raise max_centers, or make a center optional.",
    )
    ROAD_SPELLED_TWICE = warning(
        (
            "{start} to {end} is also in row {used_row}, spelled otherwise.",
            When("is_closed", "That row closes the road.", "That row's figures are used."),
        ),
        "Keep one of the two rows.",
    )
    UNKNOWN_PLACE = warning(
        (
            Plural(
                "rows",
                '"{name}" is an unknown place, so its row is not used.',
                '"{name}" is an unknown place, so its {rows:number} rows are not used.',
            ),
            When(
                "closed",
                Plural(
                    "closed",
                    "The plan may drive the road that this row was meant to close.",
                    "The plan may drive the {closed:number} roads that they were meant to close.",
                ),
            ),
        ),
        (DID_YOU_MEAN, "Use a name from supply, capacity or demand."),
    )
    NULL_ISLAND = warning(
        '"{name}" is at 0, 0, in the Atlantic Ocean. That usually means no coordinates.',
        "Type its lat and lon, or clear both and look it up by name.",
    )
    NAME_AT_TWO_POSITIONS = warning(
        (
            By(
                "other_table",
                {
                    "supply": '"{name}" has two positions: the reserve of that name is '
                    "{km:number} km away.",
                    "capacity": '"{name}" has two positions: the distribution center of that name '
                    "is {km:number} km away.",
                    "demand": '"{name}" has two positions: the area of that name is '
                    "{km:number} km away.",
                },
            ),
            "They are planned as two places.",
            When(
                "has_roads",
                "A road listed under the name holds for each that it is long enough to reach.",
            ),
        ),
        "If they are two, rename one. If they are one, correct the lat and lon.",
    )
    FAR_OFF_PLACE = warning(
        '"{name}" is {km:number} km from the others.',
        When(
            "slip",
            By(
                "slip",
                {
                    "swapped": "Its lat and lon look swapped: exchange them.",
                    "lat_sign": ("Check the sign of its lat.", _SIGN),
                    "lon_sign": ("Check the sign of its lon.", _SIGN),
                },
            ),
            "Check its lat and lon.",
        ),
    )
    TABLES_DISAGREE = warning(
        "The tables disagree: places in {table} are about {km:roughly} km from those in "
        "{others:listed}.",
        When(
            "slip",
            By(
                "slip",
                {
                    "swapped": "One side has lat and lon swapped: see on the map which, and "
                    "exchange them.",
                    "lat_sign": ("One side seems to have the wrong sign on lat.", _SIGN),
                    "lon_sign": ("One side seems to have the wrong sign on lon.", _SIGN),
                },
            ),
            "See on the map which are misplaced, and correct their lat and lon.",
        ),
    )
    POSITION_CONTRADICTS_ROADS = warning(
        'The position of "{name}" does not fit {roads:number} of its {listed:number} listed roads: '
        "they are shorter than the straight line, or many times as long.",
        "Check its lat and lon. If they are right, check its roads in distances, from row "
        "{first_row}.",
    )
    ROAD_LENGTHS_ODD = warning(
        (
            When(
                "is_short",
                "The listed roads are shorter than the straight line: about {ratio:percent} of it.",
                "The listed roads are about {ratio:roughly} times the straight line.",
            ),
            When(
                "unit",
                By(
                    "unit",
                    {
                        "hours": "Perhaps they are in hours, but they are read as km.",
                        "miles": "Perhaps they are in miles, but they are read as km.",
                        "meters": "Perhaps they are in meters, but they are read as km.",
                        "feet": "Perhaps they are in feet, but they are read as km.",
                    },
                ),
            ),
        ),
        When(
            "unit",
            By(
                "unit",
                {
                    "hours": "Put times under hours, and lengths under km.",
                    "miles": 'Convert them, or head the file\'s column "distance (miles)".',
                    "meters": 'Divide them by 1,000, or head the file\'s column "distance (m)".',
                    "feet": "Convert them to km.",
                },
            ),
            "Check their unit, and the places' lat and lon.",
        ),
    )
    ROAD_LENGTH_ODD = warning(
        (
            When(
                "is_short",
                "{start} to {end} is listed as {km:amount} km, less than the straight line of "
                "{straight_km:amount} km.",
                "{start} to {end} is listed as {km:amount} km, but the straight line is only "
                "{straight_km:amount} km.",
            ),
            _MORE_ROADS,
        ),
        "Check the length and its unit, and both places' lat and lon.",
    )
    ROAD_TOO_LONG = warning(
        (
            "{start} to {end} is listed as {km:amount} km, more than half way round the Earth.",
            _MORE_ROADS,
        ),
        "If that is in meters, divide it by 1,000. If it means no road, type closed.",
    )
    ROAD_TIMES_ODD = warning(
        (
            "The listed times mean about {kmh:roughly} km/h.",
            By(
                "unit",
                {
                    "minutes": "Perhaps they are in minutes, but they are read as hours.",
                    "seconds": "Perhaps they are in seconds, but they are read as hours.",
                },
            ),
        ),
        'Convert them, or head the file\'s column "Travel time ({unit})".',
    )
    ROAD_TIME_ODD = warning(
        (
            "{start} to {end} is listed as {km:amount} km in {hours:amount} h, which is "
            "{kmh:roughly} km/h.",
            _MORE_ROADS,
        ),
        When(
            "is_slow",
            "Check the time: it is read as hours, not minutes.",
            "Check the time: it is read as hours, not days. The vehicle's own speed is used.",
        ),
    )
    ODD_DETOUR_FACTOR = warning(
        "A detour_factor of {factor:amount} makes each estimated road that many times the "
        "straight line.",
        "Roads are usually 1.2 to 1.6 times as long: 1.3 adds 30%.",
    )
    NOT_A_CLOSURE = error(
        '"{cell}" is not a point on a road.',
        "Type a latitude, a longitude and any name, with a semicolon before the next.",
    )
    ROADS_OUT_OF_DATE = warning(
        "Places or closures have changed since the roads were measured, so some lengths are old.",
        "Measure the roads again.",
    )
    CLOSURES_NOT_APPLIED = warning(
        "Closed stretches have no effect, as no road was measured.",
        "Measure the roads on an OpenStreetMap extract, or mark roads closed in distances.",
    )
    EXTRACT_NOT_READABLE = error(
        "{file} cannot be read ({reason:translated}).", "Check its name and folder."
    )
    NOT_AN_EXTRACT = error(
        When("is_empty", "{file} is empty.", "{file} is not an OpenStreetMap extract."),
        _GET_AN_EXTRACT,
    )
    EXTRACT_DAMAGED = error("{file} is cut short or damaged.", "Download it again.")
    EXTRACT_TOO_LARGE = error(
        "{file} is over the size limit of {megabytes:number} MB and {points:number} road points.",
        "Use an extract of a smaller region, such as one from extract.bbbike.org.",
    )
    NO_ROADS_IN_EXTRACT = error("{file} has no roads that a vehicle may drive.", _GET_AN_EXTRACT)
    NO_ROAD_NETWORK = error(
        "This computer has no road network for this scenario.", "Name an OpenStreetMap extract."
    )
    NOTHING_MEASURED = error(
        "No two places lie on the roads of this extract.",
        "Check the coordinates, and that the extract is of their region.",
    )
    TOO_MANY_PAIRS = error(
        "{pairs:number} pairs of places are more than the size limit of {limit:number} to measure.",
        "Keep fewer reserves and centers, or group the areas.",
    )
    ROADS_NOT_KEPT = warning(
        "The road network cannot be kept in {folder} ({reason:translated}), so maps will have "
        "plain lines.",
        "Make room there, and measure again.",
    )
    PLACES_NOT_LOCATED = warning(
        "Not measured, for lack of coordinates: {names:listed}.", _TYPE_OR_PLACE
    )
    NAMESAKES_NOT_MEASURED = warning(
        "Not measured, as places far apart share the name: {names:listed}.", "Rename one of each."
    )
    OUTSIDE_EXTRACT = warning("Outside the extract's roads: {names:listed}.", _TYPE_OR_PLACE)
    FAR_FROM_ROADS = warning(
        "Over {km:g} km from any connected road on its own shore: {names:listed}.", _TYPE_OR_PLACE
    )
    CUT_OFF_BY_ROAD = warning(
        "No road leads from any reserve to {names:listed}.",
        "Allow ferries, or type a length and a time for the crossing into distances.",
    )
    CLOSURE_OFF_ROAD = warning(
        "These closures lie on no road, and close nothing: {names:listed}.",
        "Close the road by a click on the Plan page's map.",
    )
    NO_WAY_IN = warning(
        (
            'No route leads from a reserve to "{name}": each has a leg that is closed or has no '
            "length.",
            _MORE_AREAS,
        ),
        _ADD_ROADS,
    )
    NO_WAY_HOME = warning(
        (
            'No road leads from "{name}" back to where the vehicles are based, even by way of '
            "other areas, and a tour must end at its home.",
            _MORE_AREAS,
        ),
        _ADD_ROADS,
    )
    NO_BYPASS_ROAD = warning(
        "Goods may bypass the centers, but no road from a reserve to an area can be driven.",
        _ADD_ROADS,
    )
    BYPASS_FORCED = warning(
        "bypass_centers is no, but there are no distribution centers, so goods go straight from "
        "the reserves to the areas.",
        "List the centers in capacity, or set bypass_centers to yes.",
    )

    # Promises, stock on hand and daily use
    NOT_AN_AREA = error(
        '"{name}" is not an area.', (DID_YOU_MEAN, "Use a name from demand, or remove the row.")
    )
    NOT_AN_ITEM = error(
        '"{name}" is not an item.', (DID_YOU_MEAN, "Use a name from items, or remove the row.")
    )
    DUPLICATE_PROMISE = error(
        '"{area}" already has a promise of "{item}", in row {first_row}.', "Merge the two rows."
    )
    PROMISE_CONTRADICTS_ITSELF = error(
        "At least {at_least:amount} is more than at most {at_most:amount}.",
        "Lower at_least, or raise at_most.",
    )
    PROMISE_ABOVE_NEED = warning(
        '"{area}" is promised {at_least:amount} of "{item}" but needs {need:amount}, and no plan '
        "delivers more than is needed.",
        "Raise its need in demand, or lower at_least.",
    )
    ON_HAND_NOT_USED = warning(
        'The stock of "{item}" on hand changes nothing where an area has no daily use of it, as at '
        '"{name}".',
        "Type the daily use, or take the stock off the need yourself.",
    )

    # Defaults that decide the plan
    WEIGHT_ASSUMED = warning(
        '"{item}" has no weight, so one {unit:unit} is assumed to weigh 1 kg. That decides how '
        "much the vehicles can carry.",
        "Type what one {unit:unit} weighs, in kg: 4 g is 0.004.",
    )
    UNIT_ASSUMED = warning(
        '"{item}" has no unit and no weight, so its stock and need are assumed to be in kg.',
        "Type kg if they are. If not, type the unit and what one weighs.",
    )
    DEFAULT_ASSUMED = warning(
        (
            '"{name}" has no {column}, so {default:amount} is assumed.',
            When(
                "varies",
                "The others have {least:amount} to {most:amount}.",
                "The rest of the column says {least:amount}.",
            ),
        ),
        "Type its {column}, even if it is {default:amount}.",
    )
    RANK_AS_WEIGHT = warning(
        (
            When(
                "remark",
                'The header\'s "{remark}" is not applied.',
                "These numbers look like ranks.",
            ),
            "Here a higher number counts more: 3 counts three times as much as 1.",
        ),
        "If 1 is meant to come first, give that row the highest number instead.",
    )
    COUNTS_FOR_NOTHING = warning(
        'With {column} 0, it counts as no loss if "{name}" is left out.',
        "A higher number counts more. Type one above 0, unless that is meant.",
    )
    NO_NEED_PER_PERSON = warning(
        'No area needs "{item}": the areas give people, but the item has no need per person.',
        "Type its per_person, or each area's need in demand.",
    )
    NO_NEED_GIVEN = warning(
        '"{name}" has no need filled in, so it is assumed to need nothing.',
        When(
            "has_rates",
            "Type its needs or its people, or 0 if it has none.",
            "Type its needs, or 0 if it has none.",
        ),
    )
    VEHICLES_NOT_COUNTED = warning(
        When(
            "is_reserve",
            '"{name}" has stock but no vehicles filled in, so none of its stock can be sent.',
            'No reserve says how many it has of "{name}", so none is used.',
        ),
        "Type the number of vehicles, or 0 if there are none.",
    )

    # Items and vehicles
    ITEM_NOT_STOCKED = warning(
        '"{item}" is needed, but no reserve stocks it.', "Enter the stock, if any."
    )
    ITEM_TOO_HEAVY = warning(
        'One {unit:unit} of "{item}" ({kg:,g} kg) is heavier than any vehicle carries.',
        "Check the weight, or add a larger vehicle.",
    )
    ITEM_TOO_BULKY = warning(
        'One {unit:unit} of "{item}" ({m3:,g} m³) is too bulky for any vehicle that carries its '
        "weight.",
        "Check the volume (1,000 litres are 1 m³), or add a larger vehicle.",
    )
    NO_ITEM_VOLUME = warning(
        "No item has a volume, so the cargo space limits nothing.",
        "Give the items their m3_per_unit.",
    )
    NO_CARGO_SPACE = warning(
        "No vehicle has a cargo space, so the volumes limit nothing.",
        "Give the vehicles their load_m3.",
    )
    WEIGHT_CONTRADICTS_UNIT = warning(
        'One {unit:unit} of "{item}" is said to weigh {kg:,g} kg.',
        "Type {unit_kg:,g}, or change the unit.",
    )
    VEHICLE_TOO_SLOW = warning(
        '"{vehicle}" looks like a disabled mode: at {speed_kmh:g} km/h it never arrives in time.',
        _SWITCH_OFF,
    )
    VEHICLE_TOO_COSTLY = warning(
        '"{vehicle}" looks like a disabled mode, at {cost_per_km:number} per km. '
        "Loss ranks above cost, so it may still be sent.",
        _SWITCH_OFF,
    )
    TOURS_ONLY = warning(
        When(
            "is_table",
            "These vehicles are not used: they apply to tours alone, and delivery is direct.",
            "This column is not used: it applies to tours alone, and delivery is direct.",
        ),
        "To use it, set delivery to tours in the settings.",
    )
    NO_VEHICLE_VISITS_AREAS = warning(
        "No vehicle in the fleet may visit areas, so nothing can be delivered.",
        "Set visits_areas to yes for a vehicle type that a reserve or center has.",
    )
    FLEET_ONLY_AT_CENTERS = warning(
        When(
            "is_tours",
            "No reserve has a vehicle, so those of a rented center must fetch the goods.",
            "No reserve has a vehicle, and direct delivery uses no others: nothing can be sent.",
        ),
        When(
            "is_tours",
            "If the reserves have vehicles, enter them.",
            "Enter the reserves' vehicles, or set delivery to tours.",
        ),
    )
