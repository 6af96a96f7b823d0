"""Many proofs on a Dask cluster. Dask schedules them, and repeats those of a worker that dies."""

import json
from collections import deque
from collections.abc import Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple, Protocol

from . import _native
from ._answers import Stored, store
from ._calls import Call
from ._sources import Source

# The boxes that one piece may take before it is cut again. It bounds the work that is lost
# then, and the time for which a worker goes on after a witness was found.
SLICE = 2048
# The boxes of all pieces together, unless there is a budget.
DEFAULT_BUDGET = 2_000_000
# A piece that was not proved is cut into this many.
PARTS = 4
# The tasks that are handed to Dask for each of its threads.
BACKLOG = 4
# The most matrices in one task.
LONGEST_CHUNK = 4096


class Client(Protocol):
    """What is used of `dask.distributed.Client`."""

    def submit(self, func: Any, *args: Any, **kwargs: Any) -> Any: ...  # noqa: ANN401
    def cancel(self, futures: Any) -> Any: ...  # noqa: ANN401
    def nthreads(self) -> Any: ...  # noqa: ANN401


class Attempt(NamedTuple):
    report: str
    outcome: str
    boxes: int
    parts: list[str]
    notes: list[str]


def _width(client: Client) -> int:
    """The number of tasks that keeps the cluster busy."""
    if not hasattr(client, "nthreads"):
        raise TypeError(f"client is a dask.distributed.Client, and not {type(client).__name__}")
    return BACKLOG * max(1, int(sum(client.nthreads().values())))


def _prove_chunk(
    call: Call, matrices: Sequence[bytes | Source], first: int
) -> tuple[list[Stored], list[str]]:
    answers, notes = _native.eig_many(call, matrices, first)
    return [store(answer, picture=False) for answer in answers], notes


def eig_many(
    client: Client, call: Call, matrices: Sequence[bytes | Source]
) -> tuple[list[Stored], list[str]]:
    size = min(len(matrices) // _width(client) + 1, LONGEST_CHUNK)
    futures = [
        client.submit(
            partial(_prove_chunk, call, matrices[first : first + size], first), pure=False
        )
        for first in range(0, len(matrices), size)
    ]
    try:
        chunks = [future.result() for future in futures]
    finally:
        client.cancel(futures)
    return [answer for chunk in chunks for answer in chunk[0]], [
        x for chunk in chunks for x in chunk[1]
    ]


def _decide_whole(call: Call, name: str, plot: bool) -> tuple[Stored, list[str]]:
    answer, notes = _native.decide(call, name, plot)
    return store(answer, picture=True), notes


def decide_whole(client: Client, call: Call, name: str, plot: bool) -> tuple[Stored, list[str]]:
    """A question that cannot be cut into pieces, on one worker."""
    _width(client)
    future = client.submit(partial(_decide_whole, call, name, plot), pure=False)
    noted: tuple[Stored, list[str]] = future.result()
    return noted


def _attempt(call: Call, name: str, piece: str, boxes: int) -> Attempt:
    """Decides one piece, or else cuts it if more boxes could help."""
    call = call.with_options(piece=piece, budget=boxes)
    answer, notes = _native.decide(call, name, False)
    report, parts = json.loads(answer.json()), []
    if report.get("reason") == "budget":
        parts = _native.split(call, name, PARTS)
    parts = parts if len(parts) > 1 else []
    return Attempt(answer.json(), report["outcome"], report["boxes"], parts, notes)


def decide(client: Client, call: Call, name: str, budget: int | None) -> tuple[Stored, list[str]]:
    """Whatever happens here, `join` says "holds" only if the pieces that hold cover the box."""
    width, left = _width(client), DEFAULT_BUDGET if budget is None else budget
    from distributed import as_completed

    # A task, unlike scattered data, is computed again if its worker dies.
    shared = client.submit(copy, call, pure=False)
    waiting, granted = deque(["[]"]), dict[Any, int]()
    finished, reports, notes = as_completed(loop=shared.client.loop), list[str](), list[str]()
    try:
        while True:
            while waiting and len(granted) < width and (left > 0 or not (reports or granted)):
                boxes = min(SLICE, left)
                future = client.submit(_attempt, shared, name, waiting.popleft(), boxes, pure=False)
                granted[future], left = boxes, left - boxes
                finished.add(future)
            if not granted:
                break
            future = next(finished)
            attempt: Attempt = future.result()
            left += granted.pop(future) - max(attempt.boxes, 1)
            reports.append(attempt.report)
            waiting += attempt.parts
            notes, width = attempt.notes, _width(client)
            if attempt.outcome == "fails":
                break
    finally:
        client.cancel([*granted, shared])
    joined = _native.join(reports)
    return Stored(joined.json(), joined.text(), None, b"", b"", {}), notes
