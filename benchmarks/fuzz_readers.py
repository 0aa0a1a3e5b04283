"""Fuzz the file readers with atheris, starting from the project's own sample files.

    pip install atheris
    python -m benchmarks.fuzz_readers FOLDER --seconds 600

Whatever the bytes, reading must end soon, in a scenario or a clear error. An input that does not
is saved in FOLDER/failures with its traceback, and the run goes on. FOLDER/corpus is kept for the
next run. It uses one core.
"""

from __future__ import annotations

import argparse
import io
import os
import signal
import sys
import traceback
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NoReturn
from unittest import mock

import atheris

with atheris.instrument_imports(include=["planner.importing", "planner.text.typed_numbers"]):
    from planner.importing.assembly import assemble
    from planner.importing.formats.sources import open_files
    from planner.importing.outcome import Choices, Reading

from planner.scenario import TABLES
from planner.scenario.problems import has_errors
from tests.cases import ROOT
from tests.importing.test_spellings import TYPINGS
from tests.importing.writing import clean_sheets, clean_text, workbook

HANG_CPU_SECONDS = 5
LONGEST_INPUT = 12_000
SAMPLE_LINES = 8
# The scenario's own checks take longer than the reading, so only some inputs go through them.
CHECKED_ONE_IN = 8
BOOK_PARTS = (
    ("a.xlsx", "xl/worksheets/sheet5.xml"),
    ("a.xlsx", "xl/styles.xml"),
    ("a.xlsx", "xl/workbook.xml"),
    ("a.ods", "content.xml"),
    ("a.xls", ""),
)
# An input's first byte chooses one of these, and the rest becomes its content.
TARGETS = (*((f"{table}.csv", "") for table in TABLES), *BOOK_PARTS)


class Hang(BaseException):
    """Not an `Exception`, which the reader would report as a damaged file."""


def hang(*_: object) -> NoReturn:
    raise Hang


class Fuzzer:
    def __init__(self, folder: Path) -> None:
        self.failures = folder / "failures"
        self.failures.mkdir(parents=True, exist_ok=True)
        self.tables = {f"{name}.csv": clean_text(name).encode() for name in clean_sheets()}
        self.books = {
            name: workbook(folder / name, clean_sheets()).read_bytes() for name, _ in BOOK_PARTS
        }

    def seeds(self) -> Iterator[bytes]:
        texts = [(path.stem, path.read_text("utf-8")) for path in ROOT.glob("data/*/*.csv")]
        texts += [(table, text) for table, text, _ in TYPINGS.values()]
        for table, text in texts:
            if table in TABLES:
                lines = [line.strip() for line in text.splitlines()[:SAMPLE_LINES]]
                yield bytes([TARGETS.index((f"{table}.csv", ""))]) + "\n".join(lines).encode()
        for name, part in BOOK_PARTS:
            book = self.books[name]
            content = zipfile.ZipFile(io.BytesIO(book)).read(part) if part else book
            yield bytes([TARGETS.index((name, part))]) + content

    def files(self, data: bytes) -> dict[str, bytes]:
        (name, part), content = TARGETS[data[0] % len(TARGETS)], data[1:]
        if name not in self.books:
            return self.tables | {name: content}
        if not part:
            return {name: content}
        source, result = zipfile.ZipFile(io.BytesIO(self.books[name])), io.BytesIO()
        with zipfile.ZipFile(result, "w") as target:
            for member in source.namelist():
                target.writestr(member, content if member == part else source.read(member))
        return {name: result.getvalue()}

    def read(self, data: bytes) -> None:
        sources = open_files(self.files(data).items())
        if zlib.crc32(data) % CHECKED_ONE_IN:
            with mock.patch.object(Reading, "check", lambda _: None):
                problems = assemble(sources, Choices()).faults
        else:
            reading = assemble(sources, Choices())
            problems = reading.problems
            assert (reading.scenario is None) == has_errors(problems)
        assert all(problem.message and problem.fix for problem in problems)

    def try_input(self, data: bytes) -> None:
        signal.setitimer(signal.ITIMER_VIRTUAL, HANG_CPU_SECONDS)
        try:
            self.read(data or b"\0")
        except (Exception, Hang) as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = [frame for frame in frames if frame.filename.startswith(str(ROOT))][-1]
            name = f"{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}"
            (self.failures / name).write_bytes(data)
            (self.failures / f"{name}.txt").write_text(traceback.format_exc(), "utf-8")
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description="Fuzz the file readers.")
    parser.add_argument("folder", type=Path, help="for the corpus and the failures")
    parser.add_argument("--seconds", type=int, default=600)
    arguments = parser.parse_args()
    fuzzer, corpus = Fuzzer(arguments.folder), arguments.folder / "corpus"
    corpus.mkdir(exist_ok=True)
    for at, seed in enumerate(fuzzer.seeds()):
        (corpus / f"seed-{at}").write_bytes(seed)
    signal.signal(signal.SIGVTALRM, hang)
    options = [f"-max_total_time={arguments.seconds}", f"-max_len={LONGEST_INPUT}"]
    options.append(f"-artifact_prefix={fuzzer.failures}{os.sep}")
    atheris.Setup([sys.argv[0], str(corpus), *options], fuzzer.try_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
