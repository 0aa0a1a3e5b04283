"""Kill the process during saves, fill its disk, make it read-only: python -m benchmarks.faults

Linux only. The disk is a real, small tmpfs that only this run can see.
"""

from __future__ import annotations

import argparse
import multiprocessing
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from planner.importing import load
from planner.importing.examples import load_example
from planner.library import Draft, Library, Snapshot
from tests.browser.driving import Server, launch_chromium, new_visitor, press, type_in_cell

MASKS = 6


def kills(count: int, folder: Path) -> str:
    path = folder / "killed.sqlite3"
    scenario = Library(path).create(Snapshot.of(load_example("wenzhou").tables), "Benchmark", "")
    processes, moments = multiprocessing.get_context("fork"), random.Random(0)
    acknowledged: list[int] = []
    mid_write = 0
    for _ in range(count):
        receiver, sender = processes.Pipe(duplex=False)
        saver = processes.Process(target=_save_for_ever, args=(path, scenario, sender))
        saver.start()
        sender.close()
        acknowledged.append(receiver.recv())
        time.sleep(moments.uniform(0, 0.05))
        saver.kill()
        saver.join()
        with suppress(EOFError):
            while True:
                acknowledged.append(receiver.recv())
        mid_write += Path(f"{path}-journal").exists()
        library = Library(path)
        with library.database.transaction() as connection:
            assert connection.execute("PRAGMA integrity_check").fetchone()[0] == "ok"
    # Each revision holds its own number, so one that was lost and saved again would show twice.
    assert len(set(acknowledged)) == len(acknowledged)
    lost = sum(_marker(library.snapshot(scenario, number)) != number for number in acknowledged)
    assert lost == 0
    return (
        f"{len(acknowledged):,} saves acknowledged, {lost} lost. {mid_write} kills left a write "
        "half done. The library opened and passed SQLite's integrity check after each"
    )


def _save_for_ever(path: Path, scenario: str, acknowledge: Connection) -> None:
    draft = Draft(Library(path), scenario, "saver")
    while True:
        tables = draft.snapshot.tables()
        tables["demand"].loc[0, "Masks"] = draft.base + 1
        draft.edit(Snapshot.of(tables))
        acknowledge.send(draft.save("Benchmark"))


def _marker(snapshot: Snapshot) -> object:
    return snapshot.tables("demand")["demand"].loc[0, "Masks"]


def disk_faults(folder: Path) -> dict[str, str]:
    disk = folder / "disk"
    disk.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=2m", "none", disk], check=True)

    def fill() -> None:
        with suppress(OSError):
            (disk / "filler").write_bytes(bytes(4_000_000))

    def remount(mode: str) -> Callable[[], object]:
        return lambda: subprocess.run(["mount", "-o", f"remount,{mode}", disk], check=True)

    try:
        with Server(folder, PPE_PLANNER_HOME=str(disk)) as server, sync_playwright() as playwright:
            browser = launch_chromium(playwright)
            return {
                "Full disk": _ride_out(server, browser, fill, (disk / "filler").unlink, "is full"),
                "Read-only disk": _ride_out(
                    server, browser, remount("ro"), remount("rw"), "is read-only"
                ),
            }
    finally:
        subprocess.run(["umount", disk], check=True)


def _ride_out(
    server: Server,
    browser: Browser,
    fail: Callable[[], object],
    mend: Callable[[], object],
    cause: str,
) -> str:
    page: Page = new_visitor(browser, [])
    page.goto(f"{server.url}/scenario")
    type_in_cell(page, 0, MASKS, "111")
    page.get_by_text("Unsaved changes").wait_for()
    fail()
    page.reload()
    type_in_cell(page, 1, MASKS, "222")
    warning = page.get_by_role("alert").filter(has_text="Your work is not being kept")
    assert cause in warning.inner_text(), warning.inner_text()
    with page.expect_download() as download:
        press(page, "Download my tables")
    download.value.save_as(server.home / "rescued.xlsx")
    assert load(server.home / "rescued.xlsx").demand["Masks"].tolist()[:2] == [111, 222]
    press(page, "Save…")
    press(page.get_by_role("dialog"), "Save")
    page.get_by_text("Not saved.").wait_for()
    mend()
    press(page.get_by_role("dialog"), "Save")
    page.get_by_text("Saved as revision 1.").wait_for()
    page.context.close()
    return (
        "The page names the cause, a save is refused, and the downloaded workbook "
        "holds every edit. Once the disk is mended, the same save succeeds"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--private-mounts", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.private_mounts:
        again = [sys.executable, "-m", "benchmarks.faults", *sys.argv[1:], "--private-mounts"]
        os.execvp("unshare", ["unshare", "--map-root-user", "--mount", *again])
    with tempfile.TemporaryDirectory() as folder:
        print("| Fault | Result |\n| --- | --- |")
        print(f"| {options.kills} kills during saves | {kills(options.kills, Path(folder))} |")
        for fault, result in disk_faults(Path(folder)).items():
            print(f"| {fault} | {result} |")


if __name__ == "__main__":
    main()
