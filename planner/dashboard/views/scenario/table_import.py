"""Bring one table from a file or pasted text: shape it, see the result, then confirm it."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd
import streamlit as st

from planner.dashboard.state import session
from planner.dashboard.views.scenario import uploads
from planner.dashboard.views.scenario.import_mapping import ask_about_code_page, ask_about_numbers
from planner.dashboard.views.scenario.locating import start_look_up
from planner.dashboard.views.scenario.shape_controls import ShapeControls
from planner.importing.formats.sources import ONE_TABLE_EXTENSIONS, Sources, open_files
from planner.importing.messages import FileCheck
from planner.importing.shaping import proposal
from planner.importing.shaping.importer import likely_sheets, run_import
from planner.importing.shaping.joining import Locations
from planner.importing.shaping.report import Imported
from planner.importing.shaping.shape import Shape, recalled
from planner.importing.shaping.source import Source
from planner.importing.sheet import Sheet
from planner.scenario import TABLES, Tables
from planner.scenario.problems import has_errors
from planner.scenario.readiness import says_any
from planner.scenario.schema import PLACE_TABLES
from planner.text.formatting import listed, significant, with_unit
from planner.text.language import language, marked, sentences, tr, trn
from planner.text.markdown import bullets, plain

_TYPES = [extension[1:] for extension in ONE_TABLE_EXTENSIONS]
_DIGITS = 12


def table_import_panel(tables: Tables, table: str, place: str) -> None:
    """`place` tells two panels for one table apart. The tables change only on the user's word."""
    upload = uploads.Upload(f"import_{place}_{table}")
    identity, files = _receive(upload, table)
    if not upload.receives(identity):
        return
    first = upload.kept("sources", files[0][0], lambda: open_files(files))
    if not (sheets := likely_sheets(first, table)) or has_errors(first.problems):
        empty = [FileCheck.NO_ROWS_LEFT(rows=0).at(table)]
        uploads.show_errors(first.problems or empty, can_be_mended=False)
        upload.confirm(tr("Import"), is_possible=False)
        return
    outcome, choices = st.container(key=f"shaping-{place}").columns([3, 2], gap="large")
    with choices:
        titles = [marked("Columns"), marked("Rows"), marked("File")]
        if proposal.lists_places(table):
            titles[-1:-1] = marked("Items"), marked("Places")
        tabs = dict(zip(titles, st.tabs(list(map(tr, titles))), strict=True))
    with tabs["File"]:
        sources, sheet = _ask_about_file(upload, files, first, sheets, table)
    with outcome:
        waiting = st.empty()
    around = sheet, session.draft().snapshot
    with waiting, st.spinner(tr("Reading…")):
        found = upload.kept("found", around, lambda: Source(sheet, table, tables))
    has_header = tabs["File"].checkbox(
        tr("The first row is a header"), found.has_header, key=f"{upload.key}_header_{sheet.label}"
    )
    source = found
    if has_header != found.has_header:
        source = upload.kept("source", around, lambda: Source(sheet, table, tables, has_header))
    known = recalled(tables, table, source.headers)
    start = upload.kept("start", source, lambda: known or proposal.propose(source))
    controls = ShapeControls(source, start, f"{upload.key}_{hash(tuple(source.headers))}")
    shape = controls.ask(tabs)
    locations = None
    if table in PLACE_TABLES:
        with tabs["Places"]:
            locations, shape = _ask_about_join(upload, controls, shape)
    with tabs["File"]:
        shape = replace(shape, decimal_mark=ask_about_numbers(upload.key, start.decimal_mark))
    with waiting, st.spinner(tr("Reading…")):
        inputs = source, shape, locations, language()
        result = upload.kept("result", inputs, lambda: run_import(source, shape, locations))
    with outcome:
        _show_outcome(upload, result, sources, is_recalled=known is not None and shape == known)


def _receive(upload: uploads.Upload, table: str) -> tuple[tuple[str, ...], list[tuple[str, bytes]]]:
    """Something that changes whenever the file does; and the file, or the pasted cells as one."""
    left, right = st.columns(2)
    file = left.file_uploader(
        tr("Upload a file for {table}", table=TABLES[table].title),
        type=_TYPES,
        max_upload_size=uploads.MOST_MEGABYTES,
        key=f"{upload.attempt}_upload",
    )
    if file:
        return (file.file_id,), [(file.name, file.getvalue())]
    pasted = right.text_area(
        tr("Or paste cells from a spreadsheet"),
        placeholder=tr("Paste, then press Ctrl+Enter"),
        height=68,
        key=f"{upload.attempt}_paste",
    )
    as_file = tr("The pasted text"), pasted.encode(errors="replace")
    return (pasted,) * bool(pasted.strip()), [as_file]


def _ask_about_file(
    upload: uploads.Upload,
    files: list[tuple[str, bytes]],
    sources: Sources,
    sheets: list[Sheet],
    table: str,
) -> tuple[Sources, Sheet]:
    if code_page := ask_about_code_page(sources.code_page, upload.key):
        decoded = upload.kept("decoded", code_page, lambda: open_files(files, code_page))
        sources, sheets = decoded, likely_sheets(decoded, table) or sheets
    at = 0
    if len(sheets) > 1:
        names = [sheet.name or sheet.file for sheet in sheets]
        at = st.selectbox(
            tr("Sheet"), range(len(names)), 0, names.__getitem__, f"{upload.key}_sheet"
        )
        chosen = FileCheck.SHEET_CHOSEN(sheet=sheets[at].reference).at(table)
        sources = replace(sources, problems=sources.problems + [chosen] * (at == 0))
    return sources, sheets[at]


def _ask_about_join(
    upload: uploads.Upload, controls: ShapeControls, shape: Shape
) -> tuple[Locations | None, Shape]:
    file = st.file_uploader(
        tr("Take coordinates from a second file"),
        type=_TYPES,
        max_upload_size=uploads.MOST_MEGABYTES,
        key=f"{upload.key}_coordinates",
    )
    if file is None:
        return None, shape
    opened = upload.kept("second", file.file_id, lambda: open_files([(file.name, file.getvalue())]))
    if not (sheets := likely_sheets(opened, "capacity")):
        uploads.show_errors(opened.problems, can_be_mended=False)
        return None, shape
    locations = upload.kept("locations", sheets[0], lambda: Locations(sheets[0]))
    basis = locations, controls.source, shape.name, shape.parent, shape.group
    proposed = upload.kept("join", basis, lambda: locations.propose(controls.source, shape))
    return locations, controls.ask_about_join(shape, locations, proposed)


def _show_outcome(
    upload: uploads.Upload, result: Imported, sources: Sources, *, is_recalled: bool
) -> None:
    tables, errors = result.tables, result.errors
    uploads.show_errors(errors, can_be_mended=tables is not None)
    if tables is not None and not errors:
        ready = tr("Ready to import: {contents}.", contents=result.headline())
        again = tr("It is read as the last such file was.") * is_recalled
        st.success(sentences(ready, again), icon=":material/check:")
    st.markdown(bullets([result.shape.in_words(), *result.sentences()]))
    label = tr("Import and fix here") if errors and tables is not None else tr("Import")
    looks_up = bool(result.unplaced) and tables is not None and tables["distances"].empty
    if looks_up:
        unplaced = trn(
            "**No coordinates for {count} place:** {names}.",
            "**No coordinates for {count} places:** {names}.",
            len(result.unplaced),
            names=plain(listed(result.unplaced)),
        )
        advice = tr("Look them up, or take them from a second file under Places.")
        st.info(sentences(unplaced, advice))
        label = label if errors else tr("Import and look them up")
    is_confirmed = upload.confirm(label, is_possible=tables is not None)
    if is_confirmed and tables is not None:
        if looks_up:
            start_look_up(result.parents)
        imported = tr("Imported {rows}.", rows=result.size)
        session.keep_edit(tables, sentences(imported, tr("Undo takes it back.")))
    uploads.show_warnings([*sources.problems, *result.problems])
    _show_totals(result)
    if tables is not None:
        frame = tables[result.table]
        filled = [name for name in frame if says_any(tables, result.table, [name])]
        uploads.show_preview(tables, result.table, result.row_numbers, filled)


def _show_totals(result: Imported) -> None:
    if not result.totals:
        return
    rows = [
        (
            with_unit(total.column, total.unit),
            *(significant(figure, _DIGITS) for figure in total.figures),
        )
        for total in result.totals
    ]
    headers = [
        marked("Total"),
        marked("In the file"),
        marked("Left out"),
        marked("Imported"),
        marked("In the table now"),
    ]
    st.dataframe(
        pd.DataFrame(rows, columns=headers),
        column_config={
            name: st.column_config.TextColumn(tr(name), alignment="right" if at else "left")
            for at, name in enumerate(headers)
        },
        hide_index=True,
        alt=tr("Totals before and after"),
    )
