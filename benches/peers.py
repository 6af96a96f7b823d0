"""Times radiipol beside its peers on the same matrices, and prints ratios. Run it by `peers`.

Each time is the best of several runs that alternate between the contenders. Against LAPACK's
eigensolvers and FLINT, each side is charged for one call within its own process.
"""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import flint
import numpy as np
import scipy.linalg
from numpy.typing import NDArray
from scipy.io import mmread
from threadpoolctl import threadpool_info, threadpool_limits

Array = NDArray[Any]
FIELDS = ("real", "complex")
FAMILIES = """triangular, shuffled bidiagonal, tridiagonal, queue, random band, Grcar, cascade,
    sparse digraph, denser digraph, convection grid, Laplacian grid"""
TABLES = "lapack paired kernels small faer flint auto svd cholesky growth structured corpus text"
CORPUS = Path(os.environ.get("RADIIPOL_SHARED", "../shared")) / "corpus"
# The kind of matrix, its order and field, and whether vectors are wanted.
WORK = [
    ("Hermitian", 1000, "real", True),
    ("Hermitian", 1000, "real", False),
    ("Hermitian", 700, "complex", True),
    ("definite pencil", 500, "real", True),
    ("general", 500, "real", True),
    ("general", 1000, "real", True),
    ("general", 1000, "real", False),
    ("general", 2000, "real", True),
    ("general", 700, "complex", True),
]
REPEATS = 5


def build(*arguments: str) -> str:
    """The path of the last executable that this cargo command builds."""
    command = ["cargo", *arguments, "--message-format=json"]
    lines = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()
    built = [json.loads(line) for line in lines]
    return next(
        str(item["executable"])
        for item in built
        if item.get("executable") and item["target"]["name"] == arguments[-1]
    )


def random_matrix(order: int, field: str) -> Array:
    re, im = np.random.default_rng(order).standard_normal((2, order, order))
    return np.asarray(re if field == "real" else re + 1j * im)


def structured_matrix(family: str, order: int) -> Array:
    """Matrices as applications have them. The order of a grid is rounded to a square."""
    draw = np.random.default_rng(order)

    def band(size: int, *diagonals: float, first: int = -1) -> Array:
        bands = [value * np.eye(size, k=k) for k, value in enumerate(diagonals, first)]
        return np.asarray(np.sum(bands, axis=0))

    def grid(line: Array) -> Array:
        return np.asarray(np.kron(line, np.eye(len(line))) + np.kron(np.eye(len(line)), line))

    side, shuffle = round(order**0.5), draw.permutation(order)
    families: dict[str, Callable[[], Array]] = {
        "triangular": lambda: np.triu(draw.standard_normal((order, order))),
        "shuffled bidiagonal": lambda: (np.diag(np.arange(order)) + band(order, 1))[shuffle][
            :, shuffle
        ],
        "tridiagonal": lambda: band(order, 3, -4, 1),
        "queue": lambda: band(order, 9, -10, 1) + np.diag([9] + [0] * (order - 2) + [1]),
        "random band": lambda: band(order, *[1] * 7, first=-2) * random_matrix(order, "real"),
        "Grcar": lambda: band(order, -1, 1, 1, 1, 1),
        "cascade": lambda: (
            np.kron(np.eye(order // 2), [[0, 1], [-100, -1]]) + band(order, 1, first=-2)
        ),
        "sparse digraph": lambda: 1.0 * (draw.random((order, order)) < 2 / order),
        "denser digraph": lambda: 1.0 * (draw.random((order, order)) < 4 / order),
        "convection grid": lambda: grid(band(side, -3, 4, -1)),
        "Laplacian grid": lambda: grid(band(side, -1, 2, -1)),
    }
    return families[family]()


def race(*contenders: Callable[[], object], repeats: int = REPEATS) -> list[float]:
    """The best time of each contender."""
    best = [float("inf")] * len(contenders)
    for _ in range(repeats):
        for index, contender in enumerate(contenders):
            start = time.perf_counter()
            contender()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def table(title: str, header: str, rows: Iterable[Iterable[object]]) -> None:
    print(f"\n{title}\n\n| {header} |\n|{'---|' * (header.count('|') + 1)}")
    for row in rows:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)


class Duel(NamedTuple):
    """The best seconds of both sides, and the quality of the proof."""

    ours: float
    theirs: float
    regions: float
    value_radius: float
    vector_radius: float


class Bench:
    """One row of each table."""

    def __init__(self, folder: Path) -> None:
        self.program = build("build", "--release", "--bin", "radiipol")
        self.in_process = build("bench", "--no-run", "--bench", "in_process")
        self.folder = folder
        self.input = folder / "a.npy"
        self.output = folder / "proof.npz"

    def command(self, *options: str) -> list[str]:
        return [self.program, "eig", str(self.input), "--threads", "1", *options]

    def prove(self, *options: str) -> None:
        self.output.unlink(missing_ok=True)
        command = self.command("--save", str(self.output), *options)
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

    def duel(
        self,
        matrices: list[Array],
        peer: Callable[[], object],
        repeats: int = REPEATS,
        options: tuple[int, int, bool] = (1, 53, True),
    ) -> Duel:
        """The options are the threads, the bits, and whether vectors are wanted."""
        command = [self.in_process, "--serve", *(str(option).lower() for option in options)]
        for index, matrix in enumerate(matrices):
            command.append(str(self.folder / f"{index}.npy"))
            np.save(command[-1], matrix)
        answers, theirs, pipe = [], [], subprocess.PIPE
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True) as server:
            assert server.stdin and server.stdout
            for _ in range(repeats):
                print(file=server.stdin, flush=True)
                answers.append([float(word) for word in server.stdout.readline().split()])
                with threadpool_limits(options[0]):
                    theirs += race(peer, repeats=1)
                # OpenBLAS's second thread spins for a while after its work.
                time.sleep(0.3 * (options[0] - 1))
        ours, *quality = min(answers)
        return Duel(ours, min(theirs), *quality)

    def lapack(self, work: tuple[str, int, str, bool], threads: int) -> list[object]:
        kind, order, field, vectors = work
        matrices = [a := random_matrix(order, field)]
        peer: Callable[..., object] = np.linalg.eig if vectors else np.linalg.eigvals
        if kind != "general":
            matrices, peer = [a + a.conj().T], np.linalg.eigh if vectors else np.linalg.eigvalsh
        if kind == "definite pencil":
            root = np.random.default_rng(1).standard_normal((order, order))
            mass = root @ root.T / order + np.eye(order)
            matrices, peer = [*matrices, (mass + mass.T) / 2], scipy.linalg.eigh
        repeats = REPEATS if order <= 1000 else 2
        duel = self.duel(matrices, partial(peer, *matrices), repeats, (threads, 53, vectors))
        assert duel.regions == order
        return [*work, duel.ours, duel.theirs, duel.ours / duel.theirs, *duel[3:]]

    def corpus(self) -> Iterator[list[object]]:
        ratios = []
        for path in sorted(CORPUS.glob("*.mtx")):
            a = mmread(path).toarray()
            if len(a) >= 100:
                duel = self.duel([a], partial(np.linalg.eig, a))
                ratios.append(duel.ours / duel.theirs)
                yield [path.stem, len(a), duel.ours, ratios[-1], int(duel.regions), *duel[3:]]
        yield ["geometric mean", "", "", geometric_mean(ratios), "", "", ""]

    def kernels(self) -> list[object]:
        a = random_matrix(1000, "real")
        output = subprocess.check_output([self.in_process, "--kernels"])
        peak, doubles, singles = map(float, output.split())
        (theirs,) = race(partial(np.matmul, a, a.T.copy()))
        return [2 / peak, peak / doubles, peak / 2 / singles, peak / theirs]

    def auto(self, name: str) -> list[object]:
        def seconds() -> float:
            usage = resource.getrusage(resource.RUSAGE_CHILDREN)
            return usage.ru_utime + usage.ru_stime

        command = [self.program, "eig", str(CORPUS / name), "--precision", "auto", "--json"]
        command += ["--threads", "1"]
        start, report = seconds(), json.loads(subprocess.check_output(command))
        return [name, seconds() - start, len(report["regions"])]

    def small(self, order: int, field: str) -> list[object]:
        a = random_matrix(order, field)
        np.save(self.input, a)
        runs, *times = map(
            float, subprocess.check_output([self.in_process, "--small", self.input]).split()
        )
        (theirs,) = race(lambda: [np.linalg.eig(a) for _ in range(int(runs))], repeats=15)
        faer, thin, wide = times
        return [order, field, thin / runs * 1e6, thin / theirs, wide / thin, wide / faer]

    def faer(self, order: int, field: str) -> list[object]:
        np.save(self.input, random_matrix(order, field))
        output = subprocess.check_output([self.in_process, self.input, str(REPEATS)])
        alone, paired, one, two = map(float, output.split())
        return [order, field, alone, paired, one / alone, two / min(alone, paired)]

    def flint(self, order: int, field: str, bits: int) -> list[object]:
        a = random_matrix(order, field)
        flint.ctx.prec = bits
        matrix = flint.acb_mat(a.tolist())
        values: list[Any] = []

        def solve() -> None:
            values[:] = matrix.eig(right=True, algorithm="vdhoeven_mourrain")[0]

        duel = self.duel([a], solve, REPEATS if order <= 50 else 1, (1, bits, True))
        assert duel.regions == order
        other = median(float(max(z.real.rad(), z.imag.rad()) / abs(z)) for z in values)
        speed, width = duel.theirs / duel.ours, other / duel.value_radius
        return [order, field, bits, duel.ours, duel.theirs, speed, width]

    def svd(self, rows: int, columns: int) -> list[object]:
        a = np.random.default_rng(rows).integers(-99, 100, (rows, columns)).astype(float)
        np.save(self.input, a)
        command = [self.program, "svd", str(self.input), "--threads", "1", "--json"]
        ours = partial(subprocess.check_output, command)
        thin, bare = (partial(np.linalg.svd, a, False, vectors) for vectors in (True, False))
        times = race(ours, thin, bare)
        ends = [[Decimal(end) for end in pair] for pair in json.loads(ours())["singular_values"]]
        widest = float(max((high - low) / low for low, high in ends))
        return [f"{rows} × {columns}", times[0], times[0] / times[1], times[0] / times[2], widest]

    def cholesky(self, order: int, field: str) -> list[object]:
        root = random_matrix(order, field)
        a = root @ root.conj().T + np.eye(order)
        a = (a + a.conj().T) / 2
        np.save(self.input, a)
        (theirs,) = race(partial(np.linalg.cholesky, a))
        output = subprocess.check_output([self.in_process, "--algebra", self.input])
        definite, least, norm, svd = map(float, output.split())
        return [order, field, theirs, definite / theirs, least / theirs, norm / svd]

    def growth(self, order: int) -> list[object]:
        np.save(self.input, random_matrix(order, "complex"))
        (seconds,) = race(self.prove, repeats=3 if order <= 1200 else 1)
        # A child's peak starts at its parent's, so a fresh, small interpreter starts this one.
        measure = (
            "import resource, subprocess, sys;"
            "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL);"
            "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
        )
        command = [sys.executable, "-c", measure, *self.command("--save", str(self.output))]
        peak = int(subprocess.check_output(command)) * (1 if sys.platform == "darwin" else 1024)
        return [order, seconds, seconds / order**3 * 1e9, peak // order**2]

    def structured(self, family: str, order: int) -> list[object]:
        a, dense = structured_matrix(family, order), self.folder / "dense.npy"
        np.save(self.input, a)
        np.save(dense, random_matrix(len(a), "real"))

        def prove(path: Path, *options: str) -> None:
            command = [self.program, "eig", str(path), "--threads", "1", *options]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)

        options = ((), ("--save", str(self.output)))
        runs = [partial(prove, path, *flags) for flags in options for path in (dense, self.input)]
        times = race(*runs, repeats=2)
        with np.load(self.output) as proof:
            regions, bases = len(proof["counts"]), len(set(proof["vector_regions"]))
            widest = float(proof["disc_radii"].max())
        return [family, len(a), times[1] / times[0], times[3] / times[2], regions, bases, widest]

    def text(self, layout: str) -> list[object]:
        a, path = random_matrix(1000, "real"), self.folder / "a.txt"
        if layout == "Matrix Market":
            header = "%%MatrixMarket matrix array real general\n1000 1000"
            np.savetxt(path, a.flatten("F"), header=header, comments="")
        else:
            np.savetxt(path, a, delimiter="," if layout == "commas" else " ")
        output = subprocess.check_output([self.in_process, "--read", path])
        reading, proof = map(float, output.split())
        return [layout, reading, proof, reading / proof]


def run(bench: Bench, name: str) -> None:
    large = [(order, field) for order in (500, 750, 1000) for field in FIELDS]
    if name in ("lapack", "paired"):
        threads = 1 if name == "lapack" else 2
        header = "kind | n | field | vectors | ours (s) | LAPACK (s) | ratio"
        rows = (bench.lapack(work, threads) for work in WORK)
        table(f"Against LAPACK, threads: {threads}", f"{header} | radius / λ | vector radius", rows)
    elif name == "kernels":
        header = "peak (Gflop/s) | faer, doubles | faer, singles | OpenBLAS, doubles"
        table("Shares of the peak rate in a product of order 1000", header, [bench.kernels()])
    elif name == "auto":
        table("--precision auto", "name | processor seconds | regions", [bench.auto("arc130.mtx")])
    elif name == "small":
        header = "n | field | thin (µs) | thin / eig | wide / thin | wide / faer"
        rows = (
            bench.small(order, field) for order in (3, 10, 30, 64, 100, 128) for field in FIELDS
        )
        table("In process, one thread", header, rows)
    elif name == "corpus":
        header = "name | n | ours (s) | ours / eig | regions | radius / λ | vector radius"
        table("Public matrices, one thread", header, bench.corpus())
    elif name == "faer":
        header = "n | field | faer, 1 thread (s) | faer, 2 (s) | ours / faer, 1 | ours, 2 / best"
        table("Against faer's eigen(), in process", header, (bench.faer(*row) for row in large))
    elif name == "flint":
        header = "n | field | bits | ours (s) | FLINT (s) | times faster | times narrower"
        sizes = ((200, 53), (20, 256), (50, 256), (100, 256))
        rows = (bench.flint(order, field, bits) for order, bits in sizes for field in FIELDS)
        table(f"Against FLINT {flint.__FLINT_VERSION__}, one thread", header, rows)
    elif name == "svd":
        header = "shape | ours (s) | ours / svd | / svd without vectors | widest relative width"
        shapes = ((1000, 1000), (2000, 500), (100, 3000), (300, 300))
        table("Random integers, one thread", header, (bench.svd(*shape) for shape in shapes))
    elif name == "cholesky":
        header = "n | field | cholesky (s) | definiteness / it | least eigenvalue / it | norm / svd"
        rows = (bench.cholesky(1000, field) for field in FIELDS)
        table("Against numpy.linalg.cholesky, in process, one thread", header, rows)
    elif name == "growth":
        header = "n | seconds | ns / n³ | peak bytes / entry"
        table(
            "Complex input, one thread",
            header,
            (bench.growth(order) for order in (500, 1000, 1200)),
        )
    elif name == "structured":
        header = "family | n | time / dense | with vectors | regions | with a basis | widest radius"
        rows = (bench.structured(family.strip(), 500) for family in FAMILIES.split(","))
        table("Against a dense random matrix of the same order, one thread", header, rows)
    elif name == "text":
        header = "layout | reading (s) | proof (s) | ratio"
        rows = (bench.text(layout) for layout in ("spaces", "commas", "Matrix Market"))
        table("Real decimals of order 1000, one thread", header, rows)
    else:
        sys.exit(f"there is no table named {name}")


def main() -> None:
    names = sys.argv[1:] or TABLES.split()
    kernels = [f"{pool['version']} {pool.get('architecture')}" for pool in threadpool_info()]
    print(f"{os.cpu_count()} cores, NumPy {np.__version__}, BLAS {', '.join(kernels)}")
    with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
        bench = Bench(Path(folder))
        for name in names:
            run(bench, name)


if __name__ == "__main__":
    main()
