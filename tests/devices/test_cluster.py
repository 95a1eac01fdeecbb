import json
import pickle
import socket
import subprocess
import sys
from contextlib import contextmanager

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster, Worker
from support import assert_close, command, failure, program

import lambdaq
from lambdaq.base.source import Source
from lambdaq.devices import cluster as clusters
from lambdaq.devices.errors import DeviceWarning
from lambdaq.devices.parcel import Parcel
from lambdaq.program import Program
from lambdaq.reports.results import Watcher
from lambdaq.workspace.files import Workspace

COINS = "heads n = if n == 0 then 0 else toInt [measure |+>] + heads (n - 1)\n"


def local_cluster(workers, folder):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
    )


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with local_cluster(2, tmp_path_factory.mktemp("workers")) as running:
        yield running


def watched(text, watcher):
    return Program(Workspace().module(Source("test.lq", text)), watcher=watcher)


def test_the_counts_follow_the_distribution(cluster):
    result = program(COINS).run("heads 3", shots=4001, seed=1, cluster=cluster.scheduler_address)
    assert (result.type, result.shots) == ("Int", 4001)
    binomial = {"0": 1 / 8, "1": 3 / 8, "2": 3 / 8, "3": 1 / 8}
    assert_close({k: n / 4001 for k, n in result.counts.items()}, binomial, 0.03)


def test_arguments_reach_workers_that_lack_their_classes(cluster):
    class Count(int):
        pass

    entry, args = "\\n edges -> (n + 1, map (\\(a, b) -> a * b) edges)", [Count(1), np.eye(2) + 1]
    result = program("").run(entry, args=args, shots=2, cluster=cluster.scheduler_address)
    assert result.counts == {"(2, [2.0, 2.0])": 2}


def test_workers_use_the_engine_that_is_forced(cluster):
    run, address = program("").run, cluster.scheduler_address
    assert run("X |0>", shots=2, engine="stabiliser", cluster=address).counts == {"1": 2}
    found = failure(run, "T |+>", shots=2, engine="stabiliser", cluster=address)
    assert "does not fit the stabiliser engine" in found.message


def test_batches_do_not_repeat_each_other(cluster):
    entry = "map H (qubits 40)"
    result = program(COINS).run(entry, shots=20, seed=1, cluster=cluster.scheduler_address)
    assert len(result.counts) == 20


def test_workers_need_none_of_the_files(cluster, tmp_path):
    (tmp_path / "lib").mkdir()
    texts = {
        "main.lq": "import lib.twice\nmain = twice",
        "lib/twice.lq": "import one\ntwice = (one, one)",
        "lib/one.lq": "one = measure |1>",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    loaded = lambdaq.load(tmp_path / "main.lq")
    for name in texts:
        (tmp_path / name).unlink()
    assert loaded.run(shots=3, cluster=cluster.scheduler_address).counts == {"11": 3}


def test_what_a_worker_prints_and_how_it_fails_come_back(cluster):
    printed = []
    loaded = watched('main = print "hello"\nbad = div 1 0', Watcher(printed=printed.append))
    loaded.run(shots=1, cluster=cluster.scheduler_address)
    assert printed == ["hello"]
    error = failure(loaded.run, "bad", shots=2, cluster=cluster.scheduler_address)
    assert (error.code, error.line) == ("runtime", 2)


def test_the_command(cluster):
    flags = ["--cluster", cluster.scheduler_address, "--shots", 5, "--json"]
    done = command("run", "-", *flags, stdin="main = |1>")
    assert json.loads(done.stdout)["counts"] == {"1": 5}


def test_a_worker_lost_in_mid_run_loses_no_shot(cluster):
    lost = []

    def lose_a_busy_worker(_):
        busy = [w.name for w in list(cluster.scheduler.workers.values()) if w.processing]
        if busy and not lost:
            lost.append(psutil.Process(cluster.workers[busy[0]].pid))
            lost[0].kill()

    options = {"shots": 640, "seed": 5, "cluster": cluster.scheduler_address}
    undisturbed = program(COINS).run("heads 20", **options)
    disturbed = watched(COINS, Watcher(lose_a_busy_worker)).run("heads 20", **options)
    assert lost
    assert psutil.wait_procs(lost, timeout=30)[1] == []
    assert disturbed.shots == 640
    assert disturbed == undisturbed


def test_a_cluster_that_cannot_serve_says_why(tmp_path, monkeypatch):
    monkeypatch.setattr(clusters, "SECONDS_TO_CONNECT", 2)
    run = program("main = |0>").run
    with pytest.raises(ValueError, match="the address of its scheduler"):
        run(cluster=" ")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(ValueError, match="cannot reach a Dask scheduler"):
            run(cluster=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
    monkeypatch.setattr(clusters, "WAITS_FOR_A_WORKER", 2)
    with (
        local_cluster(0, tmp_path) as empty,
        pytest.warns(DeviceWarning, match="no workers yet"),
        pytest.raises(ValueError, match="has no workers"),
    ):
        run(cluster=empty.scheduler_address)


def test_a_cluster_that_scales_from_zero(tmp_path):
    with local_cluster(0, tmp_path) as idle:
        idle.adapt(minimum=0, maximum=1, interval="100ms")
        assert not idle.scheduler.workers
        result = program("main = |1>").run(shots=3, cluster=idle.scheduler_address)
    assert result.counts == {"1": 3}


@contextmanager
def dask_without_lambdaq(folder, *arguments):
    start = "import sys, dask.cli; sys.modules['lambdaq'] = None; dask.cli.run_cli()"
    flags = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
    flags.append(f"--scheduler-file={folder / 'scheduler.json'}")
    with subprocess.Popen([sys.executable, "-c", start, *arguments, *flags], cwd=folder) as process:
        try:
            yield
        finally:
            process.kill()


def test_workers_need_lambdaq_and_the_scheduler_does_not(tmp_path):
    loaded = program("main = |1>\nbad = div 1 0")
    with (
        dask_without_lambdaq(tmp_path, "scheduler", "--port=0"),
        Client(scheduler_file=tmp_path / "scheduler.json", set_as_default=False) as client,
    ):
        address = client.scheduler.address
        with (
            dask_without_lambdaq(tmp_path, "worker", "--no-nanny"),
            pytest.raises(ValueError, match="lacks this version of lambdaQ"),
        ):
            loaded.run(shots=1, cluster=address)
        options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
        worker = client.sync(started_worker, address, **options)
        try:
            assert loaded.run(shots=3, cluster=address).counts == {"1": 3}
            assert failure(loaded.run, "bad", shots=1, cluster=address).code == "runtime"
        finally:
            client.sync(worker.close)


async def started_worker(address, **options):
    return await Worker(address, nthreads=1, **options)


def test_a_parcel_holds_no_path_since_another_system_could_not_read_it(tmp_path):
    (tmp_path / "lib.lq").write_text("one = |1>")
    module = Workspace().module(Source("main.lq", "import lib\nmain = one", tmp_path / "main.lq"))
    pickled = pickle.dumps(Parcel.of(module))
    assert b"pathlib" not in pickled.replace(bytes(tmp_path), b"")
    assert Program(pickle.loads(pickled).opened()).run(shots=1).counts == {"1": 1}
