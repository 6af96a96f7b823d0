"""Times the Python package beside NumPy, and `decide` on one Dask worker and on two.

It needs `pip install '.[dask]' threadpoolctl`.
"""

import time
from collections.abc import Callable
from timeit import timeit
from typing import TypeVar

import numpy as np
from distributed import Client
from threadpoolctl import threadpool_limits

import radiipol

T = TypeVar("T")
# With this radius on all 25 entries it is stable, by a narrow margin.
MIDPOINT = "[-9 -1 3 0 -2; 1 -5 4 -3 -5; -2 0 -19 -1 -5; -3 -2 -1 -8 4; -1 5 -3 1 -6]"
RADIUS = "1.18"


def timed(work: Callable[..., T], *arguments: object, **options: object) -> tuple[T, float]:
    start = time.perf_counter()
    result = work(*arguments, **options)
    return result, time.perf_counter() - start


def beside(name: str, ours: Callable[[], object], theirs: Callable[[], object], calls: int) -> None:
    """Prints the ratio of the best of alternating rounds."""
    rounds = [[timeit(work, number=calls) for work in (ours, theirs)] for _ in range(15)]
    our_time, their_time = np.min(rounds, axis=0) / calls
    print(f"{name}: {our_time / their_time:.2f} times NumPy's {their_time * 1e6:.0f} µs")


def single_calls() -> None:
    random = np.random.default_rng(3)
    small, factor = random.normal(size=(3, 3)), random.normal(size=(800, 800))
    gram = factor @ factor.T
    definite = (gram + gram.T) / 2 + np.eye(800)
    beside(
        "eig of order 3 with vectors",
        lambda: radiipol.eig(small, vectors=True),
        lambda: np.linalg.eig(small),
        calls=500,
    )
    beside(
        "positive definiteness of order 800",
        lambda: radiipol.decide("positive-definite", definite, threads=1),
        lambda: np.linalg.cholesky(definite),
        calls=1,
    )


def many() -> None:
    stack = np.random.default_rng(3).normal(size=(100_000, 3, 3))
    rounds = []
    for _ in range(5):
        _, theirs = timed(np.linalg.eig, stack)
        spectra, ours = timed(radiipol.eig_many, stack, vectors=True)
        _, arrays = timed(getattr, spectra, "radii")
        _, alone = timed(radiipol.eig_many, stack, vectors=True, threads=1)
        rounds.append([theirs, ours, ours + arrays, alone])
    theirs, *times = np.min(rounds, axis=0)
    for name, seconds in zip(["eig_many", "with its arrays", "on one thread"], times, strict=True):
        print(f"{name}: {seconds / theirs:.2f} times NumPy's {theirs:.2f} s")


def decide_on(workers: int) -> float:
    with Client(n_workers=workers, threads_per_worker=1, dashboard_address=None) as client:
        radiipol.eig_many(np.ones((16, 1, 1)), client=client)
        decision, taken = timed(radiipol.decide, "hurwitz", MIDPOINT, radius=RADIUS, client=client)
    print(f"{workers} workers: {decision.outcome}, {decision.boxes} boxes, {taken:.1f} s")
    return taken


if __name__ == "__main__":
    with threadpool_limits(1):
        single_calls()
    many()
    print(f"two workers are {decide_on(1) / decide_on(2):.2f} times as fast as one")
