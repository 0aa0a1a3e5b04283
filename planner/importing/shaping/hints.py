"""What a header or a cell suggests about a column of a ledger, in several languages."""

from __future__ import annotations

import re

from planner.importing.tables.naming import fineness
from planner.importing.vocabulary import fold, words

_HINTS = {
    "item": r"\b(item|product|produ[ic]?to?|commodity|material|article|articulo|insumo|designation"
    r"|descri(ption|cao|pcion)|sku|ppe|epi|epp|equipment|vehicle)s?\b|物资|品名|物品",
    "quantity": r"\b(quantity|qty|qte|qtde?|quantite|quantidade|cantidad|amount|stock|soh|balance"
    r"|saldo|solde|estoque|existencias?|on hand|need(ed|s)?|demand|requested|required|count)\b"
    r"|数量|库存",
    "unit": r"^(units?|uom|unite|unidade?)( (of|de) \w+)?$|单位$",
    "pack": r"\b(pack ?size|pack(ing|aging)|conditionnement|embalaje|embalagem|presentacion)\b"
    r"|\b(per|par|por) (pack|box|carton|case|boite|caja|caixa)\b|^pack$|包装|规格",
    "expiry": r"\b(exp|expir\w*|peremption|caducidad|vencimi?ento|validade|use by|best before)\b"
    r"|有效期|失效",
    "batch": r"\b(batch|lot|lote|order|pedido|commande|invoice|waybill|serial)\b|批号",
    "aside": r"\b(supplier|manufacturer|donor|brand|status|statut|condition|notes?|remarks?"
    r"|comments?|category|type|owner\w*|size|contact|phone|address)\b|备注|状态",
    "money": r"\b(price|cost|value|valor|prix|precio|preco|usd|eur)\b|价",
    "code": r"(\b|\d)(id|objectid|fid|code|codigo|cod|pcode|no|nr|n|num|uid|index)\b"
    r"|编号|序号|代码",
    "people": r"(\b|^t)(pop(ulation)? ?\d*|poblacion|populacao|habitant(e?s)|inhabitants|residents"
    r"|people|persons)\b|^t tl$|人口",
    "total": r"\b(total|tot|tl|both|all)\b|总|合计",
    "report": r"\b(as (of|at)|report\w*|period|week|month|count(ed)?|inventory|stocktake|updated"
    r"|semaine|mois|semana|mes)\b",
    "movement": r"\b(receiv\w*|receipt|deliver\w*|issued?|dispatch\w*|ship\w*|sent|saida|salida"
    r"|entrada|sortie|entree)\b",
    "priority": r"\b(priorit\w*|priorida\w*|urgency|severity|risk)\b|优先",
}
_UNFIT = re.compile(
    r"^(expired|damaged|quarantined?|recalled|cancell?ed|rejected|unusable|perimes?|annulee?s?"
    r"|endommagee?s?|vencid[oa]s?|caducad[oa]s?|cancelad[oa]s?|danad[oa]s?|已?过期|已?取消|损坏)$"
)
PRIORITIES = {
    word: value
    for value, listing in {
        4.0: "critical, very high, urgent, extreme, critique, très élevée, crítica, muy alta, 紧急",
        3.0: "high, h, haute, élevée, élevé, forte, alta, alto, 高",
        2.0: "medium, med, m, moderate, normal, moyenne, moyen, media, medio, 中",
        1.0: "low, l, basse, faible, baja, bajo, baixa, baixo, 低",
        0.5: "very low, très faible, muy baja, muito baixa",
    }.items()
    for word in words(listing)
}
_BESIDE_A_PLACE = re.compile(r"(\b|(?<=\d))(p?code|codigo|cod|id)\b")
_ADMIN = re.compile(r"adm(in)? ?\d")
_STATES = words("uf, regiao, departamento, comte, condado, sub region")


def hints(header: str, kind: str) -> bool:
    return re.search(_HINTS[kind], fold(header)) is not None


def is_unfit(cell: str) -> bool:
    """Whether a status says that the row's goods do not count."""
    return _UNFIT.match(fold(cell[:40])) is not None


def level_of(header: str, table: str) -> int | None:
    """How fine the places are that a column names or gives the codes of. Higher is finer."""
    bare = " ".join(_BESIDE_A_PLACE.sub(" ", fold(header)).split())
    return 1 if bare in _STATES else fineness(bare, table)


def is_telling(text: str) -> bool:
    """Whether a short cell is a header of a ledger. "Kisumu County" is not, and "County" is."""
    parts = fold(text).split()
    is_level = bool(parts) and all(
        part in ("name", "sub", "health", "of") or level_of(part, "demand") is not None
        for part in parts
    )
    kinds = ("item", "quantity", "expiry", "people")
    return (
        is_level
        or _ADMIN.match(fold(text)) is not None
        or (len(parts) == 1 and any(hints(text, kind) for kind in kinds))
    )
