"""The rows of a CSV file, whatever separates its cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from planner.importing.messages import FileCheck
from planner.importing.sheet import FileError, Sheet, check_extent
from planner.importing.vocabulary import is_any_header, is_notes
from planner.text.csv_cells import INERT_STARTS, as_written

_DELIMITERS = ",;\t|，"
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n|\r|\n)', re.IGNORECASE)
# Padding from fixed-width exports, DOS's end mark, and the fences and rules of Markdown.
_DEBRIS = re.compile(
    r"(?<!\0)\0++(?=[,;\t\r\n\"]|\Z)|\x1a\Z|^```\w*(?=\r?$)|^\|[-:| ]+(?=\r?$)", re.MULTILINE
)
_SAMPLE_ROWS = 60
_END = "\ue000"


def delimited_sheet(file: str, text: str) -> Sheet:
    text = text.lstrip("\ufeff")
    if any(sign in text for sign in "\0\x1a`|"):
        text = _DEBRIS.sub("", text)
    if re.search(r"[\0-\x08]", text) or re.match(
        r"\s*(<[?!a-zA-Z]|%PDF|\{\\rtf|[{\[]\s*[\"{])", text
    ):
        raise FileError(FileCheck.UNSUPPORTED_FILE())
    check_extent(max(text.count("\n"), text.count("\r")) - 1, 0, 0)
    if hint := _EXCEL_HINT.match(text):
        # Excel hides this line, so it has no row number.
        delimiter, text = hint[1], text[hint.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:200_000], candidate))
    check_extent(0, 0, text.count(delimiter))
    rows: list[list[str]] = []
    try:
        # An open quote swallows the rest of the file, and with it this last line.
        rows.extend(_rows(f"{text}\n{_END}", delimiter))
    except (csv.Error, ValueError):
        rows.append([])
    if rows.pop() != [_END]:
        raise FileError(FileCheck.UNCLOSED_QUOTE(row=len(rows) + 1))
    if any(start in text for start in INERT_STARTS):
        rows = [list(map(as_written, row)) for row in rows]
    width = max(map(len, rows), default=0)
    check_extent(len(rows) - 1, width, len(rows) * width)
    return Sheet(file, "", rows, delimiter=delimiter)


def split_single_column(sheet: Sheet) -> Sheet:
    """Excel puts whole lines in column A when it opens a CSV file with another separator."""
    first = [cells[0] for cells in sheet.rows[:10] if cells and isinstance(cells[0], str)]
    if is_notes(sheet.name):
        return sheet
    is_joined = any(sum(map(is_any_header, re.split("[,;]", text))) > 2 for text in first)
    if not is_joined or any(any(cells[1:]) for cells in sheet.rows):
        return sheet
    lines = "\n".join(str(cells[0]) if cells else "" for cells in sheet.rows)
    return replace(delimited_sheet(sheet.file, lines), name=sheet.name, hidden=sheet.hidden)


def _rows(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _fit(text: str, delimiter: str) -> tuple[int, int, int]:
    """Known headers count before even rows, as decimal commas also split rows evenly."""
    try:
        rows = [row for row in islice(_rows(text, delimiter), _SAMPLE_ROWS) if len(row) > 1]
    except csv.Error:
        rows = []
    if not rows:
        return 0, 0, 0
    headers = max(sum(map(is_any_header, row[:100])) for row in rows)
    width, even_rows = Counter(map(len, rows)).most_common(1)[0]
    return headers if headers > 1 else 0, even_rows, width
