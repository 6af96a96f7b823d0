"""Work on a Dask cluster. Dask places the tasks, and repeats those of a worker that dies."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Protocol, TypeVar

from . import _native
from ._answers import Stored, store
from ._calls import Call
from ._sources import Source

T = TypeVar("T")

# All jobs of a round end after about this long, so no worker waits for another.
JOB_MILLISECONDS = 500
# Workers come and go, so they are counted again after this many seconds.
RECOUNT_SECONDS = 5
# The chunks of a stack for each thread, and the most matrices in one.
CHUNKS = 4
LONGEST_CHUNK = 4096


class Client(Protocol):
    """What is used of `dask.distributed.Client`."""

    def submit(self, func: Any, *args: Any, **kwargs: Any) -> Any: ...  # noqa: ANN401
    def gather(self, futures: Any) -> Any: ...  # noqa: ANN401
    def cancel(self, futures: Any) -> Any: ...  # noqa: ANN401
    def nthreads(self) -> Any: ...  # noqa: ANN401


class Cluster:
    """The workers of a client, for one call."""

    def __init__(self, client: Client, call: Call) -> None:
        if not hasattr(client, "nthreads"):
            raise TypeError(f"client is a dask.distributed.Client, and not {type(client).__name__}")
        if getattr(client, "asynchronous", False):
            raise TypeError("client is asynchronous, and these functions wait for their results")
        if getattr(client, "status", None) in ("closing", "closed"):
            raise ValueError("client is closed")
        self._client = client
        self._call = call.with_options(threads=call.options.get("threads", 1))
        self._width, self._counted_at = 1, -math.inf

    def width(self) -> int:
        """How many tasks can run at once. Without workers, one task waits for the first."""
        if time.monotonic() - self._counted_at > RECOUNT_SECONDS:
            self._width = max(1, int(sum(self._client.nthreads().values())))
            self._counted_at = time.monotonic()
        return self._width

    def run(self, jobs: list[bytes]) -> list[bytes]:
        """One round of a search."""
        return self._gather(partial(_help, self._call, job) for job in jobs)

    def eig_many(self, matrices: Sequence[bytes | Source]) -> tuple[list[Stored], list[str]]:
        size = min(len(matrices) // (CHUNKS * self.width()) + 1, LONGEST_CHUNK)
        chunks = self._gather(
            partial(_prove_chunk, self._call, matrices[first : first + size], first)
            for first in range(0, len(matrices), size)
        )
        answers = [answer for answers, _ in chunks for answer in answers]
        return answers, [note for _, notes in chunks for note in notes]

    def _gather(self, tasks: Iterable[Callable[[], T]]) -> list[T]:
        """After an error or Ctrl-C, no task is left running."""
        futures = []
        try:
            for task in tasks:
                futures.append(self._client.submit(task, pure=False))
            return list(self._client.gather(futures))
        except BaseException:
            # A client that was closed cannot cancel, and need not.
            with suppress(Exception):
                self._client.cancel(futures)
            raise


def spread(call: Call, client: Client | None) -> Call:
    """The call, with a search that lends its work to the cluster if there is one."""
    return call if client is None else call.with_options(cluster=Cluster(client, call))


def _stop_if_cancelled() -> None:
    """Dask cannot interrupt a thread. It only marks the task, whose result it will discard."""
    from distributed import Reschedule, get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())
    if task is None or task.state == "cancelled":
        raise Reschedule


def _help(call: Call, job: bytes) -> bytes:
    return _native.help(call.with_options(watch=_stop_if_cancelled), job, JOB_MILLISECONDS)


def _prove_chunk(
    call: Call, matrices: Sequence[bytes | Source], first: int
) -> tuple[list[Stored], list[str]]:
    answers, notes = _native.eig_many(call.with_options(watch=_stop_if_cancelled), matrices, first)
    stored = []
    for answer in answers:
        _stop_if_cancelled()
        stored.append(store(answer, picture=False))
    return stored, notes
