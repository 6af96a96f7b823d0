"""Times the Python package: `eig_many` beside NumPy, and `decide` on one Dask worker and on two.

It needs `pip install '.[dask]'`.
"""

import time
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from distributed import Client

import radiipol

T = TypeVar("T")
# With this radius on all 25 entries it is stable, by a narrow margin.
MIDPOINT = "[-9 -1 3 0 -2; 1 -5 4 -3 -5; -2 0 -19 -1 -5; -3 -2 -1 -8 4; -1 5 -3 1 -6]"
RADIUS = "1.18"


def timed(work: Callable[..., T], *arguments: object, **options: object) -> tuple[T, float]:
    start = time.perf_counter()
    result = work(*arguments, **options)
    return result, time.perf_counter() - start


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
    many()
    print(f"two workers are {decide_on(1) / decide_on(2):.2f} times as fast as one")
