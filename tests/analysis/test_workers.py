import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from planner.analysis import workers
from planner.analysis.stress import stress
from planner.analysis.sweep import sweep
from planner.cli import main
from planner.solver import solve
from tests.analysis.cases import write_folder
from tests.cases import tiny


def crash_once(marker):
    if marker is not None and not Path(marker).exists():
        Path(marker).touch()
        os._exit(1)
    return "done"


def test_a_local_process_that_dies_loses_no_task(tmp_path):
    with workers.open_workers(2) as pool:
        ended = list(pool.run(crash_once, [None, tmp_path / "crashed", None]))
    assert sorted(ended) == [(0, "done"), (1, "done"), (2, "done")]
    assert (tmp_path / "crashed").exists()


def test_a_dask_worker_killed_midway_loses_no_run(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    plan = solve(tiny(), threads=1)
    cluster = distributed.LocalCluster(
        n_workers=0, host="127.0.0.1", dashboard_address=None, local_directory=str(tmp_path),
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )  # fmt: skip
    address, scheduler = cluster.scheduler_address, cluster.scheduler
    command = [
        sys.executable, "-m", "distributed.cli.dask_worker", address, "--host=127.0.0.1",
        "--nthreads=1", "--no-nanny", "--no-dashboard", "--dashboard-address=127.0.0.1:0",
        f"--local-directory={tmp_path}",
    ]  # fmt: skip
    started, unfinished_at_kill = [], []

    def kill_one(so_far):
        if not unfinished_at_kill:
            victim = scheduler.workers[scheduler.aliases["victim"]]
            unfinished_at_kill.append(len(victim.processing))
            started[0].kill()

    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        with monkeypatch.context() as patch, pytest.raises(ValueError, match="has no workers"):
            patch.setattr(workers, "_WORKERLESS_SECONDS", 0.1)
            sweep(tiny(), scheduler=address)
        try:
            started += [psutil.Popen([*command, f"--name={name}"]) for name in ("victim", "other")]
            client.wait_for_workers(2, timeout=120)
            spread = stress(plan, samples=40, seed=7, scheduler=address, on_result=kill_one)
            runs = sweep(tiny(), radius=[60, 100], scheduler=address)
            assert list(scheduler.aliases) == ["other"]
        finally:
            for process in started:
                if process.poll() is None:
                    process.kill()
                process.wait()
    assert unfinished_at_kill[0] > 0
    assert spread.to_dict() == stress(plan, samples=40, seed=7, workers=1).to_dict()
    assert [run.plan.cost for run in runs] == [200, 400]


def test_a_silent_scheduler_is_a_clear_error(tmp_path, capsys, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(workers, "_CONNECT_SECONDS", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert main(["stress", write_folder(tiny(), tmp_path), "--scheduler", address]) == 2
    assert f"{address} does not answer" in capsys.readouterr().err


def test_a_missing_extra_says_how_to_install_it(tmp_path, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert main(["sweep", write_folder(tiny(), tmp_path), "--scheduler", "unused"]) == 2
    assert "ppe-planner[dask]" in capsys.readouterr().err


# A scheduler and its worker in one process, which cannot import the planner.
CLUSTER_WITHOUT_PLANNER = """
import sys
sys.modules["planner"] = None
import distributed
cluster = distributed.LocalCluster(
    n_workers=1, processes=False, protocol="tcp://", host="127.0.0.1", dashboard_address=None,
    scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"}, silence_logs=50,
    local_directory=sys.argv[1],
)
print(cluster.scheduler_address, flush=True)
input()
"""


def test_a_cluster_without_the_planner_is_a_clear_error(tmp_path, capsys):
    pytest.importorskip("distributed")
    command = [sys.executable, "-c", CLUSTER_WITHOUT_PLANNER, str(tmp_path / "dask")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as cluster:
        try:
            address = cluster.stdout.readline().decode().strip()
            code = main(["sweep", write_folder(tiny(), tmp_path), "--scheduler", address])
            with workers.open_workers(scheduler=address) as pool:
                assert list(pool.run(abs, [-1])) == [(0, 1)]
                with pytest.raises(workers.WorkersError, match=r"TypeError.*versions") as other:
                    list(pool.run(abs, ["as if from another version"]))
        finally:
            cluster.kill()
    said = capsys.readouterr().err
    assert code == 2 and "on each Dask worker" in said and "Traceback" not in said
    assert other.value.midway


def test_a_run_that_hangs_is_stopped_and_tried_again_and_then_reported(monkeypatch):
    monkeypatch.setattr(workers, "_START_SECONDS", 0.2)
    with (
        workers.open_workers(1, run_seconds=0) as pool,
        pytest.raises(workers.WorkersError, match="overran its time limit"),
    ):
        list(pool.run(time.sleep, [600]))
