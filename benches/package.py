"""Times the Python package beside NumPy, and long searches on one Dask worker and on two.

The arguments may name some of `numpy`, `model` and `dask`.
It needs `pip install '.[dask]' threadpoolctl`.
"""

import json
import sys
import time
from collections.abc import Callable
from timeit import timeit
from typing import Any, TypeVar

import numpy as np
from distributed import Client
from threadpoolctl import threadpool_limits

import radiipol

T = TypeVar("T")
# With this radius on all 25 entries it is stable, by a narrow margin.
MIDPOINT = "[-9 -1 3 0 -2; 1 -5 4 -3 -5; -2 0 -19 -1 -5; -3 -2 -1 -8 4; -1 5 -3 1 -6]"
RADIUS = "1.18"
# A mass on a spring, under a controller with the gains g and h.
PLANT = """
g = [0, 20]; h = [0, 10]; m = [0.8, 1.2]; k = [3, 5]; z = [0.05, 0.15]
A = [0, 1, 0; 0, 0, 1; -g/m, -(k + h)/m, -(2*z*sqrt(k*m) + 1)/m]
"""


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


def chain(masses: int) -> Any:  # noqa: ANN401
    k, m, c = (radiipol.parameter(name, 0.9, 1.1) for name in "kmc")
    links = 2 * np.eye(masses) - np.eye(masses, k=1) - np.eye(masses, k=-1)
    inverse_mass = np.diag(np.full(masses, 1 / m))
    lower = [-inverse_mass @ (links * k), -inverse_mass @ (links * c) / 20]
    return np.block([[np.zeros((masses, masses)), np.eye(masses)], lower])


def model() -> None:
    a, building = timed(chain, 50)
    _, reading = timed(radiipol.show, a)
    decision, deciding = timed(radiipol.decide, "hurwitz", a)
    print(f"50 masses: built in {building:.2f} s, read and shown in {reading:.2f} s, ", end="")
    print(f"{decision.outcome} in {deciding:.2f} s")


SEARCHES: dict[str, Callable[[Any], Any]] = {
    "decision": lambda client: radiipol.decide("hurwitz", MIDPOINT, radius=RADIUS, client=client),
    "margin": lambda client: radiipol.decide(
        "hurwitz", MIDPOINT, radius=1, margin=True, budget=150_000, client=client
    ),
    "range": lambda client: radiipol.eigenvalue_range(
        MIDPOINT, radius=1, budget=150_000, client=client
    ),
    "map": lambda client: radiipol.map(
        "hurwitz", PLANT, "g,h", tolerance=1e-4, budget=150_000, client=client
    ),
}


def dask() -> None:
    """The best of alternating runs."""
    settings = {"threads_per_worker": 1, "dashboard_address": "127.0.0.1:0"}
    with Client(n_workers=1, **settings) as one, Client(n_workers=2, **settings) as two:
        for client in (one, two):
            radiipol.eig_many(np.ones((16, 1, 1)), client=client)
        for name, search in SEARCHES.items():
            runs = [timed(search, client) for client in (one, two, one, two)]
            slow, fast = (min(seconds for _, seconds in runs[k::2]) for k in (0, 1))
            boxes = [json.loads(result.to_json())["boxes"] for result, _ in runs]
            print(f"{name}: {slow:.1f} s ÷ {fast:.1f} s = {slow / fast:.2f}, boxes {boxes}")


if __name__ == "__main__":
    wanted = sys.argv[1:] or ["numpy", "model", "dask"]
    if "numpy" in wanted:
        with threadpool_limits(1):
            single_calls()
        many()
    if "model" in wanted:
        model()
    if "dask" in wanted:
        dask()
