"""A cluster that cannot do the work says so. All of these run on loopback."""

import socket

import distributed
import pytest

from slidesim import InputError
from slidesim.execution import cluster
from slidesim.execution.tasks import Task


def doubled(own, threads):
    return 2 * own


def work(address):
    return cluster.on_cluster(((n, Task(doubled, (), n)) for n in range(40)), None, address)


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 2)
    monkeypatch.setattr(cluster, "_RESTART_SECONDS", 0.2)


def local(workers):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
    )


def test_every_task_comes_back_once():
    with local(1) as own:
        assert sorted(work(own.scheduler_address)) == [(n, 2 * n) for n in range(40)]


def test_a_port_that_is_open_but_silent():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a dask scheduler at {address}"):
            list(work(address))


def test_the_port_of_a_worker_or_of_the_dashboard():
    with local(1) as own:
        dashboard = f"127.0.0.1:{own.scheduler.http_server.port}"
        for address in (own.workers[0].address, dashboard, f"http://{dashboard}", "127.0.0.1:x"):
            with pytest.raises(InputError, match="cannot reach a dask scheduler"):
                list(work(address))


def test_a_scheduler_with_no_workers():
    with local(0) as own, pytest.raises(InputError, match=r"has no workers.*`dask worker tcp"):
        list(work(own.scheduler_address))


def test_the_last_worker_leaves():
    with local(1) as own:
        next(results := work(own.scheduler_address))
        own.scale(0)
        own.sync(own._correct_state)
        with pytest.raises(InputError, match=r"has no workers|stopped answering"):
            list(results)


def test_the_scheduler_stops():
    with local(1) as own:
        next(results := work(own.scheduler_address))
    with pytest.raises(InputError, match="stopped answering"):
        list(results)
