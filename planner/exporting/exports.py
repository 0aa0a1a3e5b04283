"""A plan as a file, in the format that the file's extension names."""

from __future__ import annotations

import io
import json
import os
import secrets
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from planner.exporting.geojson import plan_geojson
from planner.exporting.plan_workbook import plan_workbook
from planner.exporting.provenance import Provenance
from planner.exporting.spreadsheet import XLSX_MIME
from planner.plan import Plan
from planner.text.catalogues import ENGLISH
from planner.text.csv_cells import inert
from planner.text.formatting import separated
from planner.text.language import marked, speaking, tr


@dataclass(frozen=True)
class Format:
    label: str
    extension: str  # with its dot
    mime: str
    build: Callable[..., bytes]  # from a plan; if it `is_paper`, also from its `provenance`
    help: str
    is_paper: bool = False

    def content(
        self, plan: Plan, provenance: Provenance | None = None, front: list[Plan] | None = None
    ) -> bytes:
        """A briefing draws the trade-off from `front`. Only papers are in the reader's language."""
        if self is BRIEFING:
            return _briefing(plan, provenance, front)
        if self.is_paper:
            return self.build(plan, provenance)
        with speaking(ENGLISH):
            return self.build(plan)


def _briefing(
    plan: Plan, provenance: Provenance | None = None, front: list[Plan] | None = None
) -> bytes:
    # Imported here because it brings in Folium and Plotly, which are slow to load.
    from planner.exporting.briefing import briefing_html

    return briefing_html(plan, front, provenance).encode()


def _papers(plan: Plan, provenance: Provenance | None = None) -> bytes:
    from planner.exporting.papers import papers_html

    return papers_html(plan, provenance).encode()


def _json(document: dict[str, Any]) -> bytes:
    return (json.dumps(document, ensure_ascii=False, indent=2, allow_nan=False) + "\n").encode()


def _csv(table: pd.DataFrame) -> bytes:
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    text = table.astype(object).map(inert).to_csv(index=False, lineterminator="\r\n")
    return text.encode("utf-8-sig")


def _driving_csv(plan: Plan) -> bytes:
    return _csv(plan.driving_tables["stops" if plan.delivery == "tours" else "trips"])


def _zip_of_csvs(plan: Plan) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, table in plan.tables.items():
            archive.writestr(f"{name}.csv", _csv(table))
    return content.getvalue()


FORMATS: tuple[Format, ...] = (
    Format(
        label=marked("Briefing"),
        extension=".html",
        mime="text/html",
        build=_briefing,
        help=marked(
            "The decision, map and shortfalls on paper. Opens with no internet and prints on A4."
        ),
        is_paper=True,
    ),
    Format(
        label=marked("Workbook and orders"),
        extension=".xlsx",
        mime=XLSX_MIME,
        build=plan_workbook,
        help=marked("The plan's tables, dispatch orders for each vehicle, and receiving lists."),
        is_paper=True,
    ),
    Format(
        label=marked("Routes (CSV)"),
        extension=".csv",
        mime="text/csv",
        build=_driving_csv,
        help=marked("One row for each trip, or for each stop of a tour."),
    ),
    Format(
        label=marked("All tables (CSV)"),
        extension=".zip",
        mime="application/zip",
        build=_zip_of_csvs,
        help=marked("A zip with one CSV for each of the plan's tables."),
    ),
    Format(
        label=marked("Map data (GeoJSON)"),
        extension=".geojson",
        mime="application/geo+json",
        build=lambda plan: _json(plan_geojson(plan)),
        help=marked("Places and routes, for mapping software."),
    ),
    Format(
        label=marked("Plan data (JSON)"),
        extension=".json",
        mime="application/json",
        build=lambda plan: _json(plan.to_dict()),
        help=marked("The whole plan, for other programs."),
    ),
)
BRIEFING = FORMATS[0]
WAYBILLS = Format(
    label=marked("Waybills"),
    extension=".html",
    mime="text/html",
    build=_papers,
    help=marked("To print on A4: a waybill for each vehicle, loading lists and receiving notes."),
    is_paper=True,
)


def check_destination(path: str | os.PathLike[str], among: Sequence[Format] = FORMATS) -> Format:
    """The format for `path`, or a `ValueError` that says why a plan cannot be written there."""
    path = Path(path)
    chosen = next((kind for kind in among if kind.extension == path.suffix.lower()), None)
    if chosen is None:
        raise unknown_format(path, [kind.extension for kind in among])
    if path.is_dir():
        raise ValueError(tr('"{name}" is a folder. Give the name of a file.', name=path))
    if not path.parent.is_dir():
        raise ValueError(
            tr('The folder "{path}" does not exist. Create it first.', path=path.parent)
        )
    if not os.access(path.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise ValueError(
            tr('"{path}" cannot be written to. Choose another name or folder.', path=path)
        )
    return chosen


def unknown_format(path: str | os.PathLike[str], extensions: Sequence[str]) -> ValueError:
    return ValueError(
        tr(
            'Cannot tell the format of "{path}". End its name in one of: {extensions}.',
            path=path,
            extensions=separated(extensions),
        )
    )


def write_plan(
    plan: Plan,
    path: str | os.PathLike[str],
    front: list[Plan] | None = None,
    provenance: Provenance | None = None,
) -> None:
    write_whole(path, check_destination(path).content(plan, provenance, front))


def write_whole(path: str | os.PathLike[str], content: bytes) -> None:
    """The whole file or nothing: a failure leaves an earlier file of that name as it was."""
    target = Path(path).resolve()
    partial = target.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            partial.chmod(target.stat().st_mode)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
