"""A real cluster of two processes on loopback."""

import json
import os
import signal
import threading
import time
from contextlib import contextmanager

import numpy as np
import pytest
from distributed import Client, get_task_stream

import radiipol
from radiipol import _cluster

x, y = radiipol.parameter("x", 0, 3), radiipol.parameter("y", 0, 3)
# Only small boxes show that it is zero, so it makes any search long.
ZERO = np.sin(x + y) - np.sin(x) * np.cos(y) - np.cos(x) * np.sin(y)


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=2, threads_per_worker=1, **settings) as client:
        yield client


@contextmanager
def on_both_workers(client):
    client.wait_for_workers(2)
    with get_task_stream(client) as stream:
        yield
    assert len({task["worker"] for task in stream.data}) >= 2


def running(client):
    return sum(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())


@contextmanager
def once_both_workers_are_busy(client, action):
    def wait_and_act():
        while running(client) < 2:
            if is_over.wait(0.01):
                return
        action()

    client.wait_for_workers(2)
    is_over, thread = threading.Event(), threading.Thread(target=wait_and_act)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()


def test_many_matrices_give_the_same_reports(client):
    stack = np.random.default_rng(3).normal(size=(21, 3, 3))
    ours = radiipol.eig_many(stack, radius=1e-9, client=client)
    assert ours.to_json() == radiipol.eig_many(stack, radius=1e-9).to_json()
    stack[17, 0, 0] = np.inf
    with pytest.raises(ValueError, match="index 17"):
        radiipol.eig_many(stack, client=client)


def test_short_questions_give_the_same_reports(client):
    options = {"radius": 1, "margin": True}
    ours = radiipol.decide("hurwitz", "[-3 -2; 1 0]", client=client, **options)
    assert ours.to_json() == radiipol.decide("hurwitz", "[-3 -2; 1 0]", **options).to_json()
    assert radiipol.decide("schur", [[0.5]], client=client)
    with pytest.raises(ValueError, match="hermitian"):
        radiipol.decide("positive-definite", "[1 2; 3 4]", client=client)
    with pytest.raises(TypeError, match="Client"):
        radiipol.decide("schur", [[0.5]], client="a string")


def test_a_long_decision_gives_the_same_report(client, monkeypatch):
    counts, count = [], client.nthreads
    monkeypatch.setattr(client, "nthreads", lambda: counts.append(1) or count())
    monkeypatch.setattr(_cluster, "RECOUNT_SECONDS", 1e9)
    a = [[ZERO - 0.002, 1], [0, -((x - np.sqrt(2 + 0 * x)) ** 2)]]
    with on_both_workers(client):
        ours = radiipol.decide("hurwitz", a, client=client)
    alone = radiipol.decide("hurwitz", a, budget=2_000_000)
    assert ours.reason == "precision" and len(counts) == 1
    assert repr(ours) == repr(alone) and ours.shortfall == alone.shortfall


def test_a_spent_budget_is_reported_as_on_one_machine(client):
    a = [[ZERO * x**4 - 0.002]]
    ours, alone = (
        json.loads(radiipol.decide("hurwitz", a, budget=6000, client=where).to_json())
        for where in (client, None)
    )
    assert (ours["reason"], ours["boxes"], ours.keys()) == ("budget", 6000, alone.keys())
    assert float(ours["covered"]) == pytest.approx(float(alone["covered"]), rel=0.2)


def test_a_witness_leaves_no_task_running(client):
    speck = 0.004 * np.exp(-1e7 * ((x - 1.1) ** 2 + (y - 2.3) ** 2))
    with on_both_workers(client):
        decision = radiipol.decide("hurwitz", [[ZERO - 0.002 + speck]], client=client)
    assert running(client) == 0
    assert radiipol.eig(decision.witness.matrix).verdicts["hurwitz"] == "no"


def test_a_margin_and_a_range_are_spread(client):
    k = radiipol.parameter("k", -2, -1)
    options = {"margin": True, "fixed": (x, y), "budget": 15_000, "client": client}
    with on_both_workers(client):
        margin = radiipol.decide("hurwitz", [[ZERO + k / 10]], **options).margin
    assert 2 < margin.lower < 3 <= margin.upper
    with on_both_workers(client):
        outer = radiipol.eigenvalue_range(
            [[ZERO + 1]], budget=15_000, client=client
        ).real_parts.outer
    assert 1 in outer and outer.upper - outer.lower < 0.1


def test_a_map_survives_a_killed_worker(client):
    before = client.run(os.getpid).values()
    with once_both_workers_are_busy(client, lambda: os.kill(min(before), signal.SIGKILL)):
        ours = radiipol.map("hurwitz", [[x * y - 1]], (x, y), tolerance=1e-3, client=client)
    client.wait_for_workers(2)
    assert min(before) not in client.run(os.getpid).values()
    alone = radiipol.map("hurwitz", [[x * y - 1]], (x, y), tolerance=1e-3)
    assert (ours.holds, ours.fails, ours.undecided) == (alone.holds, alone.fails, alone.undecided)


def test_a_decision_survives_a_killed_worker(client):
    before = client.run(os.getpid).values()
    with once_both_workers_are_busy(client, lambda: os.kill(min(before), signal.SIGKILL)):
        ours = radiipol.decide("hurwitz", [[ZERO - 0.002]], client=client)
    client.wait_for_workers(2)
    assert min(before) not in client.run(os.getpid).values()
    assert ours and ours.boxes == radiipol.decide("hurwitz", [[ZERO - 0.002]]).boxes


@pytest.fixture
def interrupted(client):
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    main = threading.main_thread().ident
    with once_both_workers_are_busy(client, lambda: signal.pthread_kill(main, signal.SIGINT)):
        yield
    signal.signal(signal.SIGINT, earlier)


def test_ctrl_c_stops_tasks_that_would_take_hours(client, interrupted):
    stack = [np.random.default_rng(0).normal(size=(30, 30))] * 10_000
    with pytest.raises(KeyboardInterrupt):
        radiipol.eig_many(stack, precision=3000, client=client)
    for _ in range(600):
        if running(client) == 0:
            return
        time.sleep(0.1)
    pytest.fail("the tasks go on")


def test_ctrl_c_keeps_what_a_map_has_proved(client, interrupted):
    options = {"tolerance": 1e-12, "budget": 10**12, "client": client}
    with pytest.warns(UserWarning, match="interrupted"):
        found = radiipol.map("hurwitz", [[x * y - 1]], (x, y), **options)
    assert found.reason == "cancelled" and found.holds and found.fails
