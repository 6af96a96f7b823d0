"""Times the Python package: `eig_many` beside NumPy, and `decide` on one Dask worker and on two.

It needs `pip install '.[dask]'`.
"""

import time
from collections.abc import Callable

import numpy as np
from distributed import Client

import radiipol

# With this radius on all 25 entries it is stable, by a narrow margin.
MIDPOINT = "[-9 -1 3 0 -2; 1 -5 4 -3 -5; -2 0 -19 -1 -5; -3 -2 -1 -8 4; -1 5 -3 1 -6]"
RADIUS = "1.18"


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def many() -> None:
    stack = np.random.default_rng(3).normal(size=(100_000, 3, 3))
    contenders: list[Callable[[], object]] = [
        lambda: np.linalg.eig(stack),
        lambda: radiipol.eig_many(stack, vectors=True).radii,
        lambda: radiipol.eig_many(stack, vectors=True, threads=1).radii,
    ]
    theirs, ours, alone = np.min([list(map(seconds, contenders)) for _ in range(3)], axis=0)
    print(f"eig_many / eig: {ours / theirs:.2f}, and {alone / theirs:.2f} on one thread")


def decide_on(workers: int) -> float:
    with Client(n_workers=workers, threads_per_worker=1, dashboard_address=None) as client:
        radiipol.eig_many(np.ones((16, 1, 1)), client=client)
        start = time.perf_counter()
        decision = radiipol.decide("hurwitz", MIDPOINT, radius=RADIUS, client=client)
        taken = time.perf_counter() - start
    print(f"{workers} workers: {decision.outcome}, {decision.boxes} boxes, {taken:.1f} s")
    return taken


if __name__ == "__main__":
    many()
    print(f"two workers are {decide_on(1) / decide_on(2):.2f} times as fast as one")
