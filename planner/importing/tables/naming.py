"""Tell from a header how fine the places in its column are, or which end of a road they are."""

from __future__ import annotations

import re

from planner.importing.vocabulary import CENTER_NOUNS, PLACE_NOUNS, RESERVE_NOUNS, fold, words

_LEVELS = (
    words("country, pays, país"),
    words("state, region, province, governorate, estado, provincia, wilaya, 省, 省份"),
    words("district, county, department, zone, prefecture, distrito, lga, 地区, 区县, 县"),
    words("subcounty, subdistrict, commune, municipality, municipio, woreda, city, ville, 城市"),
    words("ward, town, village, community, locality, settlement, parish, 乡镇, 村"),
)
_SITES = words(
    "facility, hospital, clinic, dispensary, camp, site, post, school, center, centre, centro, "
    "hôpital, établissement, establecimiento, structure, fosa, hf, 医院, 机构"
)
_SITE_LEVEL = 10
_OWN_NOUNS = {"supply": RESERVE_NOUNS, "capacity": CENTER_NOUNS}
_NAME_WORDS = words("name, nom, nombre, nome, of, de, du, la, health, santé, salud, en, fr, es, pt")
# "Facility type" and "Nearest hospital" say something about a row, and do not name it.
_ABOUT_THE_ROW = words("nearest, closest, referral, parent, serving, supplying, assigned, source")
_ADMIN_LEVEL = re.compile(r"adm(?:in)?(\d)(?:name)?(?:en|fr|es|pt)?")
_ROAD_END = {
    end: re.compile(rf"(?:{starts})(id|code|pcode|name|node|[a-z]*?(?:name)?)")
    for end, starts in (
        ("from", "from|origin|orig|source|src|start|input"),
        ("to", "destination|dest|dst|target|end|to"),
    )
}
_END_NOUNS = {noun.replace(" ", "") for noun in PLACE_NOUNS} | {"", "name", "node"}


def fineness(header: str, table: str) -> int | None:
    """Higher for smaller places, and None if the header speaks of no place."""
    folded = fold(header.partition("(")[0])
    if admin := _ADMIN_LEVEL.fullmatch(folded.replace(" ", "")):
        return int(admin[1])
    parts = [part for part in folded.replace("sub ", "sub").split() if part not in _NAME_WORDS]
    if not parts or _ABOUT_THE_ROW.intersection(parts):
        return None
    noun = parts[-1].removesuffix("名称")
    if noun in _OWN_NOUNS.get(table, ()):
        return _SITE_LEVEL + 1
    if noun in _SITES and "distribution" not in parts:
        return _SITE_LEVEL
    if noun in RESERVE_NOUNS | CENTER_NOUNS:  # in demand, it says what serves the area
        return 0 if table == "demand" else _SITE_LEVEL
    return next((level for level, nouns in enumerate(_LEVELS) if noun in nouns), None)


def is_code(header: str) -> bool:
    return fold(header).split()[-1:] in (["id"], ["code"], ["pcode"])


def road_end(header: str) -> str | None:
    """ "from" or "to", for such as FROM_ID, "Origin town" and DestinationName."""
    letters = fold(header).replace(" ", "")
    for end, pattern in _ROAD_END.items():
        if (found := pattern.fullmatch(letters)) and (found[1] in _END_NOUNS or is_code(found[1])):
            return end
    return None
