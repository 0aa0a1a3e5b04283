"""Every word that the scripts in assets/ show, other than a scene's own."""

from __future__ import annotations

from planner.geography.roads.network import CREDIT
from planner.text.language import tr, trc


def map_words() -> dict[str, str]:
    """A value that stands for itself, such as "{item}", is left for `say` in overlays.js."""
    return {
        "zoomIn": tr("Zoom in"),
        "zoomOut": tr("Zoom out"),
        "showAll": tr("Show all"),
        "streets": tr("Streets (online)"),
        "streetsCredit": tr("© {project} contributors", project="{project}"),
        "roadsCredit": tr(CREDIT),
        "closeRoad": tr("Close the road here"),
        "closed": trc("a road", "Closed"),
        # The legend
        "reserve": tr("Reserve"),
        "center": tr("Distribution center"),
        "area": tr("Area"),
        "centerRented": tr("Center rented"),
        "centerNotRented": tr("Center not rented"),
        "notRented": tr("Not rented"),
        "tour": tr("A vehicle's tour"),
        "empty": trc("a vehicle", "Empty"),
        "toCenter": tr("To center"),
        "toArea": tr("To area (wider is heavier)"),
        "ringed": tr("None of some item"),
        "noNeed": tr("No need"),
        "useNotKnown": tr("Use not known"),
        "key": tr("Areas, sized by need, get:"),
        "keyByWeight": tr("Areas, sized by need, get, by weight:"),
        "keyWorstItem": tr("Areas, sized by need, get, of their worst-met item:"),
        "keyItem": tr("Areas, sized by need, get, of {item}:", item="{item}"),
        "keyCoverBefore": tr("Days of cover before this plan:"),
        "keyCoverAfter": tr("Days of cover with this plan:"),
        # The lists
        "colourBy": tr("Colour the areas by"),
        "needMet": tr("Need met"),
        "byWeight": tr("All items, by weight"),
        "worstItem": tr("Worst-met item"),
        "coverBefore": tr("Cover before"),
        "coverAfter": tr("Cover after"),
        "tourToShow": tr("Tour to show"),
        # The stops of a tour
        "start": trc("a tour's first stop", "Start"),
        "stop": tr("Stop {number}. {work}", number="{number}", work="{work}"),
        "stopAt": tr(
            "Stop {number}, {place}. {work}", number="{number}", place="{place}", work="{work}"
        ),
    }
