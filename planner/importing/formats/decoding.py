"""Decode a file's bytes to text, and guess the code page if it is not Unicode.

Scenario files hold a few names among many digits: too little prose for charset-normalizer alone.
So each code page is scored by how surprising its reading of those names is, in bits, over all the
files together, and charset-normalizer's verdict is one piece of the evidence.
"""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from itertools import pairwise

import charset_normalizer

from planner.importing.messages import FileCheck
from planner.importing.sheet import FileError
from planner.text.language import marked


@dataclass(frozen=True)
class CodePage:
    """`rarity` is in bits. Frequent characters are `letters`, or two-byte codes in `ranges`."""

    label: str
    rarity: float
    letters: str = ""
    ranges: tuple[tuple[int, int], ...] = ()
    latin: bool = False


# Korean and Chinese share their byte ranges; these syllables make up most Korean names.
_FREQUENT_HANGUL = (
    "가강거경계고곡공관광구군금기김나남내녕논단달당대덕도동라령로리마면명목무문물미방보복봉부북사"
    "산삼상서석선성세센소송수순스시신아안암야양여연영예오옥완용우운울원월위유은읍의이인일임자장전"
    "정제조종주죽중지진창천청촌춘충크탄태터통파평포하학한함합항해현호홍화황흥"
)
# fmt: off
CODE_PAGES = {
    "cp1252": CodePage(marked("Western European (Windows-1252)"), 0,
                       "éèáàâãäçêíîïñóôõöúüøåæß", latin=True),
    "gb18030": CodePage(marked("Simplified Chinese (GBK)"), 0,
                        ranges=((0xB0A1, 0xD7F9), (0xA1A1, 0xA1A4), (0xA3A1, 0xA3BF))),
    "cp1250": CodePage(marked("Central European (Windows-1250)"), 4,
                       "áéíóöüúýčěřšžůłńśżąęćőăşâîđ", latin=True),
    "cp1254": CodePage(marked("Turkish (Windows-1254)"), 3.5, "çğıİöşü", latin=True),
    "cp1257": CodePage(marked("Baltic (Windows-1257)"), 6, "āēīūėšžčņļķģõäų", latin=True),
    "cp1258": CodePage(marked("Vietnamese (Windows-1258)"), 6,
                       "àáâăêôơưđíú\u0300\u0301\u0303\u0309\u0323", latin=True),
    "cp1251": CodePage(marked("Cyrillic (Windows-1251)"), 3, "оеаинтсрвлкмді"),
    "cp1253": CodePage(marked("Greek (Windows-1253)"), 7, "αοιετνρσςκλμάί"),
    "cp1255": CodePage(marked("Hebrew (Windows-1255)"), 5, "יוהלארתבמנש"),
    "cp1256": CodePage(marked("Arabic (Windows-1256)"), 4, "اليمونربةدتسع"),
    "cp874": CodePage(marked("Thai (Windows-874)"), 6, "านรองกเมยลวดับี่้"),
    "cp932": CodePage(marked("Japanese (Shift JIS)"), 4,
                      ranges=((0x8140, 0x8396), (0x889F, 0x9872))),
    "cp949": CodePage(marked("Korean (Windows-949)"), 4,
                      _FREQUENT_HANGUL, ranges=((0xB0A1, 0xC8FE),)),
    "cp950": CodePage(marked("Traditional Chinese (Big5)"), 4,
                      ranges=((0xA440, 0xC67E), (0xA140, 0xA15E))),
    "mac_roman": CodePage(marked("Western European (Mac)"), 9, "éèáàâãäçêíîïñóôõöúü", latin=True),
    "cp850": CodePage(marked("Western European (DOS)"), 9, "éèáàâãäçêíîïñóôõöúü", latin=True),
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# fmt: on
_COMMON_SIGNS = "°–—‘’“”€£¥\xa0"
_FIELD_END = re.compile(rb'[\r\n,;\t"]')  # none of these is ever half of a two-byte character
_FIELDS_SCORED = 300
_KNOWN_WORD_BITS = 40
_DETECTOR_BITS = 2


def decode_unicode(content: bytes) -> str | None:
    """The text, or None if the file uses a code page."""
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    if encoding is None and b"\0" in (start := content[:2000]):
        even, odd = start[::2].count(0), start[1::2].count(0)
        if abs(even - odd) > len(start) / 10:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding is None:
        return content.decode() if _is_utf8(content) else None
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise FileError(FileCheck.TEXT_DAMAGED(line=line)) from None


def decode_code_page(content: bytes, code_page: str) -> str:
    """Text from a code page that was pasted into a UTF-8 file is read in its own way."""
    parts = _parts(content)
    return "".join(part if isinstance(part, str) else part.decode(code_page) for part in parts)


def _parts(content: bytes) -> list[str | bytes]:
    """Lines or letters, as text where they are UTF-8 and as bytes where they are not."""
    lines = content.splitlines(keepends=True)
    verdicts = [_is_utf8(line) for line in lines if not line.isascii()]
    if 2 * sum(verdicts) >= len(verdicts) > sum(verdicts) and sum(verdicts) > 1:
        return [line.decode() if _is_utf8(line) else line for line in lines]
    text = content.decode(errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    if len(re.findall("[^\0-\x7f]", text)) > 3 * strays > 0:
        pieces = re.split("([A-Za-z]?[\udc80-\udcff]+[A-Za-z]?)", text)
        stray = [piece.encode(errors="surrogateescape") for piece in pieces]
        return [stray[at] if at % 2 else piece for at, piece in enumerate(pieces)]
    return list(lines)


def likeliest_code_page(
    contents: Iterable[bytes], known_words: Collection[str]
) -> tuple[str, bool]:
    """The code page, and whether it is confirmed: by giving one of `known_words` (case-folded)."""
    lines = [part for content in contents for part in _parts(content) if isinstance(part, bytes)]
    fields = list(
        dict.fromkeys(
            field.strip()
            for line in lines
            for field in _FIELD_END.split(line)
            if not field.isascii()
        )
    )
    scored, everything = fields[:_FIELDS_SCORED], b"\n".join(fields)
    detected = charset_normalizer.from_bytes(
        b" ".join(scored), cp_isolation=list(CODE_PAGES)
    ).best()
    bits, known = {}, {}
    for name, page in CODE_PAGES.items():
        try:
            words = everything.decode(name).split("\n")[:_FIELDS_SCORED]
        except UnicodeDecodeError:
            continue
        known[name] = sum(word.casefold() in known_words for word in words)
        bits[name] = page.rarity + sum(_surprise(word, name) for word in words)
        bits[name] -= _KNOWN_WORD_BITS * known[name]
        if detected is not None and detected.coherence and name == detected.encoding:
            bits[name] -= _DETECTOR_BITS
    best = min(bits, key=bits.__getitem__)
    return best, known[best] > 0 and not CODE_PAGES[best].latin


def _is_utf8(content: bytes) -> bool:
    """A few Chinese names in GBK, such as 泰顺, happen to be valid UTF-8, but of no language."""
    try:
        text = content.decode()
    except UnicodeDecodeError:
        return False
    if text.isascii() or max(text) > "\u07ff" or re.search(r"[A-Za-z][^\0-~]|[^\0-~][a-z]", text):
        return True
    try:
        content.decode("gb2312")
    except UnicodeDecodeError:
        return True
    return all(map(_is_one_script, set(re.findall(r"[^\0-\xbf]+", text))))


def _is_one_script(word: str) -> bool:
    scripts = {unicodedata.name(char, "?").split()[0] for char in word}
    return len(word) == 1 or (
        word[0].isalpha() and len(scripts) == 1 and not scripts & {"LATIN", "MODIFIER"}
    )


def _surprise(word: str, name: str) -> float:
    page = CODE_PAGES[name]
    bits = sum(_character_bits(char, name) for char in word if not char.isascii())
    for before, after in pairwise(word):
        if not (before.isalpha() and after.isalpha()) or (before + after).isascii():
            continue
        if (before.islower() and after.isupper()) or before == "ς":
            bits += 8
        if page.latin:
            bits += 0 if before.isascii() or after.isascii() else 4
        elif before.isascii() or after.isascii():
            bits += 3 if page.ranges and (before.isupper() or after.isupper()) else 10
    if not page.ranges and word[:1].islower() and not word[0].isascii():
        bits += 2
    if not page.ranges and not word.isupper():
        bits += 2 * sum(char.isupper() and not char.isascii() for char in word[1:])
    return bits


def _character_bits(char: str, name: str) -> float:
    page = CODE_PAGES[name]
    if page.ranges:
        if char in page.letters or (name == "cp932" and "ぁ" <= char <= "ー"):
            return 7
        code = int.from_bytes(char.encode(name, "replace"))
        in_main_block = name in ("cp932", "cp950") or code & 0xFF > 0xA0
        if in_main_block and any(first <= code <= last for first, last in page.ranges):
            return 12 if page.letters else 10
        return 16 if in_main_block and code > 0xFF and char.isalpha() else 22
    if char in page.letters or char.lower() in page.letters:
        return 4
    if char in _COMMON_SIGNS:
        return 7
    return (9 if page.latin else 7) if unicodedata.category(char)[0] in "LM" else 14
