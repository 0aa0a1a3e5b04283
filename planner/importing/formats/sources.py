"""Files, folders and zips, opened into sheets. A file's content decides its kind, not its name."""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from zipfile import ZipFile, ZipInfo

from planner.importing.formats import decoding, workbooks
from planner.importing.formats.delimited import delimited_sheet, split_single_column
from planner.importing.formats.geojson import geojson_sheet, is_geojson
from planner.importing.messages import FileCheck
from planner.importing.sheet import (
    MAX_FILE_BYTES,
    MAX_FILES,
    FileError,
    Sheet,
    check_extent,
    check_size,
)
from planner.importing.vocabulary import HEADER_WORDS, is_notes, table_named
from planner.scenario import Problem

EXTENSIONS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".zip")
ONE_TABLE_EXTENSIONS = (*EXTENSIONS, ".geojson", ".json")
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
_FOLDER_DEPTH = 3
_UTF8_NAME_FLAG = 0x800
_SIZE_LIMITS = (FileCheck.FILE_TOO_LARGE, FileCheck.SHEET_TOO_LARGE, FileCheck.TOO_MANY_FILES)


@dataclass
class Sources:
    """`code_page` is the one used, if any file needed it."""

    sheets: list[Sheet] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    code_page: str | None = None


def open_path(path: Path) -> Sources:
    opener = _Opener()
    with opener.reporting(str(path)):
        if not path.is_dir():
            opener.add(path.name, _read(path))
        else:
            for file in _files_in(path):
                name = file.relative_to(path).as_posix()
                with opener.reporting(name, among_others=True):
                    opener.add(name, _read(file), among_others=True)
    return opener.finish(None)


def open_files(files: Iterable[tuple[str, bytes]], code_page: str | None = None) -> Sources:
    opener = _Opener()
    for name, content in files:
        with opener.reporting(name):
            opener.add(name, content)
    return opener.finish(code_page)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise FileError(FileCheck.FILE_NOT_FOUND()) from None
    except OSError as error:
        raise FileError(FileCheck.FILE_NOT_READABLE(reason=error.strerror)) from None


def _is_wanted(name: str) -> bool:
    """Passes over notes, lock files, and what macOS adds to a zip."""
    path = PurePosixPath(name)
    clutter = any(part.startswith((".", "~$", "__MACOSX")) for part in path.parts if part != "..")
    return path.suffix.lower() in EXTENSIONS[:-1] and not clutter and not is_notes(path.stem)


def _files_in(folder: Path) -> list[Path]:
    for depth in range(_FOLDER_DEPTH):
        found = [
            path
            for path in sorted(folder.glob("*/" * depth + "*"))
            if _is_wanted(path.relative_to(folder).as_posix()) and path.is_file()
        ]
        if found:
            _check_count(len(found))
            return found
    raise FileError(FileCheck.NO_FILES(is_zip=False))


def _check_count(count: int) -> None:
    if count > MAX_FILES:
        raise FileError(FileCheck.TOO_MANY_FILES(limit=MAX_FILES))


def _member_name(member: ZipInfo) -> str:
    """Windows and macOS do not mark the encoding of the names in a zip."""
    name = member.filename
    if not member.flag_bits & _UTF8_NAME_FLAG and not name.isascii():
        raw = name.encode("cp437", "replace")
        name = decoding.decode_unicode(raw) or raw.decode(
            decoding.likeliest_code_page([raw.replace(b"/", b",")], HEADER_WORDS)[0], "replace"
        )
    return name.replace("\\", "/")


class _Opener:
    def __init__(self) -> None:
        self._sources = Sources()
        self._undecoded: list[tuple[str, bytes]] = []
        self._unpacked = self._cells = 0

    @contextmanager
    def reporting(self, name: str, among_others: bool = False) -> Iterator[None]:
        """A stray file among the tables only earns a warning if it cannot be read."""
        try:
            yield
            return
        except FileError as error:
            fault = error.fault
        except BaseException as error:
            # The parsers raise all kinds of error on a damaged file, Rust panics among them.
            if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
                raise
            fault = FileCheck.FILE_DAMAGED()
        table = table_named(PurePosixPath(name).stem)[0]
        problem = fault.with_values(file=name).at(table)
        if among_others and table is None and fault.kind not in _SIZE_LIMITS:
            problem = replace(problem, severity="warning")
        self._sources.problems.append(problem)

    def add(self, name: str, content: bytes, among_others: bool = False) -> None:
        check_size(len(content))
        if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            self._add_zipped(name, content, among_others)
            return
        self._unpack(len(content))
        if content.startswith(_XLS_SIGNATURE):
            self._keep(workbooks.xls_sheets(name, content))
        elif (text := decoding.decode_unicode(content)) is not None:
            is_features = not among_others and is_geojson(text)  # a folder may hold a plan's
            self._keep([(geojson_sheet if is_features else delimited_sheet)(name, text)])
        elif re.search(rb"[\0-\x08]", content):
            raise FileError(FileCheck.UNSUPPORTED_FILE())
        else:
            self._undecoded.append((name, content))

    def _add_zipped(self, name: str, content: bytes, among_others: bool) -> None:
        with ZipFile(io.BytesIO(content)) as archive:
            if workbooks.is_workbook(archive):
                self._unpack(sum(member.file_size for member in archive.infolist()))
                self._keep(workbooks.zipped_workbook_sheets(name, content, archive))
                return
            if among_others:
                raise FileError(FileCheck.NESTED_ZIP())
            _check_count(len(archive.infolist()) // 10)  # clutter and folders count for little
            members = [(_member_name(member), member) for member in archive.infolist()]
            members = [(path, member) for path, member in members if _is_wanted(path)]
            _check_count(len(members))
            size = sum(member.file_size for _, member in members)
            check_size(size, unpacked=True)
            if not members:
                raise FileError(FileCheck.NO_FILES(is_zip=True))
            for path, member in members:
                with self.reporting(path, among_others=True), archive.open(member) as file:
                    check_size(member.file_size)
                    self.add(path, file.read(MAX_FILE_BYTES + 1), among_others=True)

    def _unpack(self, size: int) -> None:
        self._unpacked += size
        check_size(self._unpacked, unpacked=True)

    def _keep(self, sheets: list[Sheet]) -> None:
        self._cells += sum(len(row) for sheet in sheets for row in sheet.rows)
        check_extent(0, 0, self._cells)
        self._sources.sheets += map(split_single_column, sheets)

    def finish(self, code_page: str | None) -> Sources:
        if self._undecoded:
            self._decode_the_rest(code_page)
        return self._sources

    def _decode_the_rest(self, code_page: str | None) -> None:
        confirmed = code_page is not None
        if code_page is None:
            known = HEADER_WORDS | {
                cell.strip().casefold()
                for sheet in self._sources.sheets
                for row in sheet.rows[:5000]
                for cell in row
                if isinstance(cell, str) and not cell.isascii()
            }
            contents = (content for _, content in self._undecoded)
            code_page, confirmed = decoding.likeliest_code_page(contents, known)
        self._sources.code_page = code_page
        page = {"code_page": code_page, "code_page_name": decoding.CODE_PAGES[code_page].label}
        for name, content in self._undecoded:
            with self.reporting(name):
                try:
                    text = decoding.decode_code_page(content, code_page)
                except UnicodeDecodeError:
                    raise FileError(FileCheck.WRONG_CODE_PAGE(**page)) from None
                self._keep([sheet := delimited_sheet(name, text)])
                if not confirmed:
                    cells = (cell for row in sheet.rows for cell in row if not cell.isascii())
                    sample = next(cells, "")[:40]
                    fault = FileCheck.CODE_PAGE_ASSUMED(file=name, sample=sample, **page)
                    self._sources.problems.append(
                        fault.at(table_named(PurePosixPath(name).stem)[0])
                    )
