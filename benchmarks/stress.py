"""Time `ppe-planner stress` on county cases, with one worker and with two.

    python benchmarks/stress.py

It prints the stress test's table in docs/performance.md. Run it on a quiet machine.
"""

from __future__ import annotations

import argparse
import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

GENERATOR = Path(__file__).resolve().parents[2] / "shared" / "make_scenario.py"
SHORTAGES = ("stock", "fleet", "none")


def timed_stress(folder: str, samples: int, workers: int) -> tuple[float, str]:
    """The whole command: start-up, the plan under test, the samples and the single failures."""
    command = [sys.executable, "-m", "planner", "stress", folder, "--json"]
    command += [f"--samples={samples}", f"--workers={workers}"]
    started = time.monotonic()
    ended = subprocess.run(command, capture_output=True, text=True, check=False)
    if ended.returncode:
        sys.exit(ended.stderr)
    return time.monotonic() - started, ended.stdout


def measure(shortage: str, seed: int, samples: int) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(
            [sys.executable, GENERATOR, "county", shortage, str(seed), folder], check=True
        )
        (one, first), (two, second) = (timed_stress(folder, samples, count) for count in (1, 2))
    result = json.loads(second)
    return [
        f"county {shortage} {seed}",
        f"{len(result['center_sets'])} + {len(result['ruled_out'])}",
        f"{one:.0f} s",
        f"{two:.0f} s",
        f"{one / two:.2f}",
        f"{result['mean_gap']:.2%}",
        "yes" if first == second else "no",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the stress test on county cases.")
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1, help="of the synthetic case")
    parser.add_argument("--shortage", choices=SHORTAGES, nargs="+", default=SHORTAGES)
    arguments = parser.parse_args()
    if not GENERATOR.exists():
        sys.exit(f"The county cases come from {GENERATOR}, which is absent.")
    print(f"{arguments.samples} samples; {os.cpu_count()} cores, {platform.machine()}\n")
    print(
        "| Case | Sets kept + ruled out | 1 worker | 2 workers | Speed-up | Mean gap | Same JSON |"
    )
    print("| --- " * 7 + "|")
    for shortage in arguments.shortage:
        print(f"| {' | '.join(measure(shortage, arguments.seed, arguments.samples))} |", flush=True)


if __name__ == "__main__":
    main()
