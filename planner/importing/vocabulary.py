"""The words that people use for tables, columns and special values, in several languages."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from planner.scenario import SETTINGS, TABLES
from planner.scenario.problems import nearest_name

# Columns that only a file has, such as the three of a long table.
LONG_ITEM, LONG_QUANTITY, LONG_UNIT, COORDINATES = "\0item", "\0quantity", "\0unit", "\0lat, lon"
CURRENCY = "\0currency"


def is_file_only(column: str) -> bool:
    return column in (LONG_ITEM, LONG_QUANTITY, COORDINATES, CURRENCY) or column.startswith(
        LONG_UNIT
    )


@lru_cache(maxsize=20_000)
def fold(text: str) -> str:
    """Lower case, with no accents or punctuation: "Qté_Max." and "QteMax" give "qte max"."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = "".join(char for char in letters if unicodedata.category(char) not in ("Mn", "Cf"))
    return " ".join(re.findall(r"[^\W_]+", bare))


def words(listing: str) -> frozenset[str]:
    return frozenset(fold(word) for word in listing.split(","))


def _by_word(listings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, listing in listings.items() for word in words(listing)}


_RESERVE = (
    "reserve, reserve center, reserve centre, warehouse, depot, store, stockpile, supplier, "
    "entrepôt, almacén, bodega, 储备中心, 储备库, 储备点, 仓库, 供应点"
)
_CENTER = (
    "center, centre, distribution center, distribution centre, candidate center, dc, hub, "
    "facility, centro, centre de distribution, 配送中心, 分发中心, 中心"
)
_AREA = (
    "area, affected area, district, county, region, province, town, city, village, commune, "
    "municipality, community, zone, hospital, clinic, camp, destination, admin1, admin2, adm1, "
    "adm2, ville, distrito, municipio, 地区, 区县, 区域, 县, 城市, 灾区, 受灾地区, 需求点"
)
_ITEM = (
    "item, product, commodity, material, article, equipment, goods, ppe, resource, produit, "
    "artículo, producto, 物资, 物品, 品名, 品类"
)
_VEHICLE = "vehicle, truck, mode, véhicule, vehículo, 车辆, 车型"
_NAME = "name, nom, nombre, nome, название, 名称, 名字"
_UNIT = "unit, units, uom, unit of measure, unité, unidad, 单位, 计量单位"


def _naming(*listings: str) -> str:
    """Each noun, also in the plural and as "district name"; goods also as "item type"."""
    nouns = [noun.strip() for listing in listings for noun in listing.split(",")]
    forms = ["{}", "{}s", "{} name", "name of {}", "{}名称"]
    if listings[0] in (_ITEM, _VEHICLE):
        forms += ["{} type", "{} types", "{}类型"]
    return ", ".join(form.format(noun) for noun in nouns for form in forms)


_FIRST_TABLES = [name for name, table in TABLES.items() if table.since == 1]
_CAPACITY_WORDS = words("capacity, capacities, capacité, capacidad, 容量, 能力")
_TABLE_WORDS = _by_word(
    {
        "items": f"{_naming(_ITEM)}, commodities",
        "vehicles": f"{_naming(_VEHICLE)}, fleet",
        "supply": f"{_naming(_RESERVE)}, supply, supplies, stock, "
        "stocks, inventory, offre, oferta, "
        "供应, 供给, 库存, 储备",
        "capacity": f"{_naming(_CENTER)}, {', '.join(_CAPACITY_WORDS)}",
        "demand": "demand, demands, need, needs, requirements, areas, affected areas, districts, "
        "demande, besoins, demanda, necesidades, 需求, 需求量, 需求点, 灾区",
        "distances": "distance, distances, road, roads, distancias, 距离, 里程",
        "settings": "setting, settings, parameters, options, config, "
        "paramètres, parámetros, 设置, 参数",
    }
)
_NOTES = words(
    "guide, readme, read me, notes, note, instructions, about, help, cover, license, licence, "
    "sources, assumptions, 说明"
)
UNIT_WORDS = sorted(words(_UNIT), key=lambda word: (-len(word), word))
RESERVE_NOUNS, CENTER_NOUNS = words(_RESERVE), words(_CENTER)
CURRENCY_WORDS = words("currency, devise, monnaie, moneda, moeda, 货币, 币种")
PLACE_NOUNS = words(_naming(_RESERVE, _CENTER, _AREA, "place, location, site, lieu, lugar, 地点"))
_PLACE = {
    "name": f"{_NAME}, {', '.join(PLACE_NOUNS)}, 地名",
    "lat": "latitude, y, lat dd, gps lat, gps latitude, latitud, breitengrad, широта, 纬度, 緯度",
    "lon": "longitude, lng, long, x, lon dd, gps lon, gps longitude, "
    "longitud, längengrad, долгота, "
    "经度, 經度",
    COORDINATES: "coordinates, coords, gps, lat lon, lat lng, lat long, latitude longitude, 坐标",
    LONG_ITEM: _naming(_ITEM, _VEHICLE) + ", item or vehicle, item vehicle",
    LONG_UNIT: _UNIT,
}
_ANY_AMOUNT = "quantity, qty, amount, number, no of, count, value, quantité, cantidad, 数量"
# Words that may stand beside an item's name in a header. "Masks in stock" is not a need.
AMOUNT_WORDS = {
    "supply": words(f"{_ANY_AMOUNT}, stock, in stock, supply, "
    "available, on hand, inventory, fleet, "
                    "库存, 库存量, 供应量, 储备量"),
    "capacity": words(f"{_ANY_AMOUNT}, capacity, limit, max, maximum, throughput, 容量"),
    "center_vehicles": words(f"{_ANY_AMOUNT}, available, fleet"),
    "demand": words(f"{_ANY_AMOUNT}, need, needs, needed, demand, "
    "required, requested, requirement, "
                    "besoin, besoins, demanda, 需求, 需求量"),
    "on_hand": words(f"{_ANY_AMOUNT}, stock, in stock, on hand, stock on hand, soh, inventory, "
                     "balance, closing balance, stock disponible, existencias, 库存, 库存量"),
    "in_transit": words(f"{_ANY_AMOUNT}, in transit, on the road, on order"),
    "daily_use": words(f"{_ANY_AMOUNT}, use, daily use, daily, per day, a day, daily consumption, "
                       "burn rate, consommation journalière, consumo diario, 日用量, 日消耗量"),
}  # fmt: skip
_COLUMN_WORDS = {
    "items": {
        "item": f"{_NAME}, {_naming(_ITEM)}",
        "unit": _UNIT,
        "kg_per_unit": "unit weight, weight per unit, kg unit, mass, poids, peso, 重量, 单位重量",
        "importance": "priority, importancia, 重要性, 重要度, 权重",
        "max_loss": "maximum loss, loss, penalty, 最大损失",
        "max_wait_hours": "max wait, maximum wait, deadline, 最长等待时间, 最大等待时间",
        "per_person": "per capita, units per person, par personne, por persona, 人均, 人均需求",
        "m3_per_unit": "unit volume, volume per unit, packed volume, volume unitaire, volumen, "
        "体积, 单位体积",
    },
    "vehicles": {
        "vehicle": f"{_NAME}, type, {_naming(_VEHICLE)}",
        "load_kg": "payload, capacity, load capacity, load capacity of vehicles, max load, "
        "charge utile, carga, 载重, 载重量",
        "cost_per_km": "cost km, rate, transport cost, unit transportation cost, coût, costo, "
        "每公里成本, 每公里费用, 运输成本, 运费, 成本",
        "speed_kmh": "average speed, avg speed, vitesse, velocidad, 速度, 时速, 车速",
        "load_m3": "volume, cargo volume, load volume, load space, space, volume utile, volumen, "
        "容积, 载货容积",
        "hire": "hire cost, hire fee, fixed cost, rent, rental, coût fixe, costo fijo, alquiler, "
        "租金, 租车费, 固定成本",
        "stop_minutes": "stop time, time per stop, service time, unloading time, arrêt, "
        "temps d'arrêt, parada, 停靠时间, 装卸时间",
        "shift_hours": "shift length, max shift, working time, durée de service, turno, jornada, "
        "工作时长, 班次时长",
        "max_loads": "maximum loads, loads, max loadings, chargements max, 最多装载次数, 装载次数",
        "visits_areas": "visit areas, serves areas, last mile, 可到需求点",
        LONG_UNIT: _UNIT,
    },
    "supply": _PLACE,
    "capacity": _PLACE | {
        "rent": "rental, rental cost, rent cost, fixed cost, "
        "opening cost, cost, loyer, alquiler, 租金",
        "status": "statut, estado, 状态",
    },
    "center_vehicles": {key: _PLACE[key] for key in ("name", LONG_ITEM)},
    "demand": _PLACE | {
        "priority": "priorité, prioridad, 优先级",
        "people": "population, pop, persons, head count, headcount, people affected, affected, "
        "affected people, affected population, people in need, beneficiaries, personnes, personas, "
        "población, 人口, 人数, 受灾人口",
    },
    **{table: {key: _PLACE[key] for key in ("name", LONG_ITEM, LONG_UNIT)}
       for table in ("on_hand", "in_transit", "daily_use")},
    "promises": {
        "area": _PLACE["name"],
        "item": _naming(_ITEM),
        "at_least": "minimum, min, au moins, al menos, mínimo, 至少, 最少",
        "at_most": "maximum, max, au plus, como máximo, máximo, 至多, 最多",
    },
    "distances": {
        "from": "origin, source, start, from place, de, origine, origen, 起点, 出发地",
        "to": "destination, dest, end, target, to place, à, vers, destino, 终点, 目的地",
        "km": "distance, dist, road distance, kms, kilometres, "
        "kilometers, distancia, 距离, 里程, 公里",
        "hours": "travel time, driving time, drive time, duration, durée, temps, temps de trajet, "
        "tiempo, duración, 时间, 用时, 行驶时间",
        LONG_UNIT: _UNIT,
    },
    "settings": {
        "setting": "key, parameter, option, settings, paramètre, parámetro, 设置, 参数",
        "value": "values, valeur, valor, 值, 数值",
        LONG_UNIT: _UNIT,
    },
}  # fmt: skip
COLUMN_WORDS = {
    name: _by_word(_COLUMN_WORDS[name])
    | dict.fromkeys(AMOUNT_WORDS.get(name, ()), LONG_QUANTITY)
    | {fold(text): column.name for column in table.columns for text in (column.name, column.label)}
    for name, table in TABLES.items()
}
SETTING_WORDS = _by_word(
    {
        "name": "scenario, title, nom, nombre, 名称",
        "currency": "devise, moneda, 货币, 币种",
        "delivery": "delivery mode, livraison, entrega, 配送方式",
        "bypass_centers": "bypass, bypass centres",
        "coverage_radius_km": "radius, rayon, 覆盖半径",
        "detour_factor": "detour, 绕行系数",
        "cover_days": "cover, days of stock, jours de couverture, días de cobertura",
        "fairness": "équité, 公平性",
        "max_centers": "max centres, maximum centers, maximum centres",
    }
) | {fold(text): name for name, column in SETTINGS.items() for text in (name, column.label)}
# The words of format 4 are left out, or they would move the header row of an older file.
HEADER_WORDS = frozenset(
    word for name, known in COLUMN_WORDS.items() if TABLES[name].since < 4 for word in known
)

HXL_TAGS = (
    (r"#geo.*\+lat", "lat"),
    (r"#geo.*\+lon", "lon"),
    (r"#(adm\d|loc|region)(?!.*\+(code|type))", "name"),
    (r"#(population|affected|inneed)$", "people"),
    (r"#item(?!.*\+(num|qty))", LONG_ITEM),
)
_DESCRIPTIVE = words(
    "note, notes, comment, comments, remark, remarks, description, id, sn, serial, code, pcode, "
    "iso, iso3, address, phone, telephone, tel, email, contact, source, date, updated, country, "
    "备注, 说明, 序号, 编号, 地址, 电话, 联系人"
)
_COUNTING = words("no, nr, n, s, number, index, year, total, 合计")
# In a header, or in the cells below it: signs that a row's amount is not simply what can be sent.
_QUALIFYING_HEADERS = words(
    "pack, packs, packsize, package, packaging, packing, conditionnement, embalaje, presentación, "
    "status, statut, condition, état, expiry, expiration, expires, expired, exp, péremption, "
    "caducidad, vencimiento, validade, reserved, allocated, committed, damaged, quarantine, "
    "包装, 规格, 状态, 有效期"
)
_QUALIFYING_CELL = re.compile(
    r"\b(expired|damaged|quarantined?|recalled|cancell?ed|perimes?|vencidos?|caducados?)\b|过期"
    r"|\b(box|pack|carton|case|bag|boite|caja)s? (of|de) \d"
)
TOTAL = re.compile(
    r"((grand|sub|overall) ?)?(totals?|totale|totaux|sum|summe|gesamt|итого|всего)\b.*"
    r"|.* (sub ?)?totals?|all( areas| districts)?|.*([合总總小共] ?[计計]|汇总)"
)
FOOTNOTE = re.compile(
    r"[*#†]|(notes?|sources?|n\.?b\.?|注|备注|说明|数据来源|来源)\s*[:：]", re.IGNORECASE
)
_NOTHING = frozenset(("n/a", "na", "n.a.", "n.a", "n/d", "nil", "none", "null", "/", "无"))
NO_LIMIT = words("no limit, unlimited, illimité, sin límite, 不限, 无限制")
CHOICE_WORDS = _by_word(
    {
        "optional": "optional, candidate, facultatif, optionnel, opcional, 可选, 备选",
        "open": "open, opened, ouvert, abierto, 开放, 启用",
        "closed": "closed, blocked, impassable, fermé, cerrado, 关闭, 封闭",
        "direct": "directe, directo, directa, 直达",
        "tours": "tour, tournée, tournées, rutas, 巡回",
        "estimate": "estimated, estimé, estimado, 估算",
        "square": "squared, quadratic, quadratique, 平方",
        "linear": "linéaire, lineal, 线性",
    }
)


def means_nothing(text: str) -> bool:
    return not text.strip("-‐‑‒–—―−－ ") or text.casefold() in _NOTHING


def is_any_header(text: str) -> bool:
    return fold(text[:80].partition("(")[0]) in HEADER_WORDS


def is_descriptive(header: str) -> bool:
    """Whether a column is for people to read. "Phone no." is; "Gloves no." may be a need."""
    parts = set(fold(header.partition("(")[0]).split())
    return bool(parts & _DESCRIPTIVE) or parts <= _COUNTING or parts == {"unnamed", "0"}


def qualifies_amounts(header: str, cells: Iterable[str]) -> bool:
    """Whether a column gives such as pack sizes or expiry."""
    return bool(_QUALIFYING_HEADERS.intersection(fold(header).split())) or any(
        _QUALIFYING_CELL.search(fold(text[:80])) for text in cells
    )


def is_notes(name: str) -> bool:
    return fold(name) in _NOTES


def names_center_vehicles(name: str) -> bool:
    """Whether a sheet or file name speaks of both, as "Hub fleet" and "配送中心车辆" do."""
    folded = fold(name)
    named = set(_tables_in(folded))
    return named == {"capacity", "vehicles"} and not _CAPACITY_WORDS & set(folded.split())


def _tables_in(folded: str) -> list[str]:
    found = [_TABLE_WORDS[part] for part in folded.split() if part in _TABLE_WORDS]
    return found + [t for word, t in _TABLE_WORDS.items() if word > "\u4e00" and word in folded]


def table_named(name: str) -> tuple[str | None, int]:
    """The table of format 1 that a sheet or file name stands for, and how plainly: 0 is its own."""
    folded = fold(name)
    if folded in _FIRST_TABLES:
        return folded, 0
    if folded in _TABLE_WORDS:
        return _TABLE_WORDS[folded], 1
    parts = folded.split()
    if found := _tables_in(folded):
        # "PPE demand" and "Warehouse distances" name what is counted as well as the table.
        own = [table for table in found if table in parts or table not in ("items", "vehicles")]
        return "distances" if "distances" in found else (own or found)[0], 2
    nearest = nearest_name(folded, _FIRST_TABLES)
    return (nearest, 3) if nearest and len(set(nearest) ^ set(folded)) <= 2 else (None, 9)
