"""A real cluster of two processes on loopback."""

import json
import os
import signal

import numpy as np
import pytest
from distributed import Client, as_completed, get_task_stream

import radiipol
from radiipol import _cluster, _native

# It takes some hundreds of boxes.
SPRING = "[0 1 0; [-5.2, -2.8] [-0.5, -0.00001] 1e-6; 0 -1e-6 -1]"


@pytest.fixture(scope="module")
def client():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=2, threads_per_worker=1, **settings) as client:
        yield client


@pytest.fixture
def joined(monkeypatch):
    """Makes the pieces small, and collects their reports."""
    reports, join = [], _native.join
    monkeypatch.setattr(_cluster, "SLICE", 24)
    monkeypatch.setattr(_native, "join", lambda pieces: reports.extend(pieces) or join(pieces))
    return reports


def test_many_matrices_give_the_same_reports(client):
    stack = np.random.default_rng(3).normal(size=(21, 3, 3))
    ours = radiipol.eig_many(stack, radius=1e-9, client=client)
    assert ours.to_json() == radiipol.eig_many(stack, radius=1e-9).to_json()
    stack[17, 0, 0] = np.inf
    with pytest.raises(ValueError, match="index 17"):
        radiipol.eig_many(stack, client=client)


def test_holds_needs_every_piece(client, joined):
    with get_task_stream(client) as stream:
        assert radiipol.decide("hurwitz", SPRING, client=client).outcome == "holds"
    assert len({task["worker"] for task in stream.data}) == 2
    proved = [report for report in joined if json.loads(report)["outcome"] == "holds"]
    assert len({len(json.loads(report)["piece"]) for report in proved}) > 1
    assert json.loads(_native.join(proved[1:]).json())["outcome"] == "undecided"


def test_a_witness_stops_the_rest(client, joined):
    decision = radiipol.decide("hurwitz", SPRING.replace("-0.00001", "0.001"), client=client)
    assert radiipol.eig(decision.witness.matrix).verdicts["hurwitz"] == "no"
    assert [json.loads(report)["outcome"] for report in joined].index("fails") == len(joined) - 1


def test_the_budget_counts_all_pieces(client, joined):
    decision = radiipol.decide("hurwitz", SPRING, budget=100, client=client)
    assert decision.outcome == "undecided" and 50 < decision.boxes <= 100


def test_a_margin_and_a_single_matrix_are_decided_too(client):
    options = {"radius": 1, "margin": True}
    ours = radiipol.decide("hurwitz", "[-3 -2; 1 0]", client=client, **options)
    assert ours.to_json() == radiipol.decide("hurwitz", "[-3 -2; 1 0]", **options).to_json()
    assert radiipol.decide("schur", [[0.5]], client=client)
    with pytest.raises(ValueError, match="hermitian"):
        radiipol.decide("positive-definite", SPRING, client=client)


def test_a_worker_that_is_killed_loses_no_piece(client, joined, monkeypatch):
    before, add, submitted = client.run(os.getpid), as_completed.add, []

    def add_and_kill(self, future):
        add(self, future)
        submitted.append(future)
        if len(submitted) == 12:
            os.kill(min(before.values()), signal.SIGKILL)

    monkeypatch.setattr(as_completed, "add", add_and_kill)
    assert radiipol.decide("hurwitz", SPRING, client=client).outcome == "holds"
    assert len(joined) == len(submitted) > 20
    client.wait_for_workers(2)
    assert min(before.values()) not in client.run(os.getpid).values()
