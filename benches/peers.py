"""Times radiipol beside its peers on the same matrices, and prints ratios. Run it by `peers`.

Each time is the best of several runs that alternate between the contenders. radiipol runs as a
whole process that reads the matrix and saves all enclosures, eigenvectors included; a peer is
charged only for its one call.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import flint
import numpy as np
from numpy.typing import NDArray
from scipy.io import mmread
from threadpoolctl import threadpool_info, threadpool_limits

Array = NDArray[Any]
FIELDS = ("real", "complex")
FAMILIES = """triangular, shuffled bidiagonal, tridiagonal, queue, random band, Grcar, cascade,
    sparse digraph, denser digraph, convection grid, Laplacian grid"""
TABLES = "eig eigh paired small faer flint digits svd cholesky growth structured corpus text"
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

    def radii(self) -> tuple[float, float]:
        """The last proof's medians of radius / |λ| and of each eigenvector's widest radius."""
        with np.load(self.output) as proof:
            assert proof["complete"] and len(proof["counts"]) == proof["order"]
            values = np.median(proof["disc_radii"] / abs(proof["disc_centres"]))
            return float(values), float(np.median(proof["vector_radii"].max(axis=0)))

    def lapack(self, order: int, field: str, hermitian: bool) -> list[object]:
        a = random_matrix(order, field)
        a = a + a.conj().T if hermitian else a
        np.save(self.input, a)
        ours, theirs = race(self.prove, partial(np.linalg.eigh if hermitian else np.linalg.eig, a))
        return [order, field, ours, theirs, ours / theirs, *self.radii()]

    def corpus(self, path: Path) -> list[object]:
        a = mmread(path).toarray()
        np.save(self.input, a)
        ours, theirs = race(self.prove, partial(np.linalg.eig, a))
        with np.load(self.output) as proof:
            return [path.stem, len(a), ours, ours / theirs, len(proof["counts"])]

    def paired(self, order: int, field: str) -> list[object]:
        a = random_matrix(order, field)
        np.save(self.input, a)
        command = [
            self.program,
            "eig",
            str(self.input),
            "--threads",
            "2",
            "--save",
            str(self.output),
        ]
        with threadpool_limits(2):
            ours, theirs = race(
                partial(subprocess.check_output, command), partial(np.linalg.eig, a)
            )
        return [order, field, ours, theirs, ours / theirs]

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
        np.save(self.input, a)
        flint.ctx.prec = bits
        matrix = flint.acb_mat(a.tolist())
        values: list[Any] = []

        def solve() -> None:
            values[:] = matrix.eig(right=True, algorithm="vdhoeven_mourrain")[0]

        precision = ("--precision", str(bits)) if bits > 53 else ()
        repeats = REPEATS if order <= 50 else 1
        (theirs,) = race(solve, repeats=repeats)
        (ours,) = race(partial(self.prove, *precision))
        report = json.loads(subprocess.check_output(self.command("--json", *precision)))
        assert len(report["regions"]) == order
        our_radius = median(
            float(Decimal(region["discs"][0]["radius"])) for region in report["regions"]
        )
        other = median(float(max(value.real.rad(), value.imag.rad())) for value in values)
        return [order, field, bits, ours, theirs, theirs / ours, other / our_radius]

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
    if name in ("eig", "eigh"):
        header = "n | field | ours (s) | LAPACK (s) | ratio | radius / λ | vector radius"
        rows = (bench.lapack(order, field, name == "eigh") for order, field in large)
        table(f"Against numpy.linalg.{name}, one thread", header, rows)
    elif name == "paired":
        rows = (bench.paired(1000, field) for field in FIELDS)
        table(
            "Against numpy.linalg.eig, two threads",
            "n | field | ours (s) | LAPACK (s) | ratio",
            rows,
        )
    elif name == "small":
        header = "n | field | thin (µs) | thin / eig | wide / thin | wide / faer"
        rows = (
            bench.small(order, field) for order in (3, 10, 30, 64, 100, 128) for field in FIELDS
        )
        table("In process, one thread", header, rows)
    elif name == "corpus":
        folder = Path(os.environ.get("RADIIPOL_SHARED", "../shared")) / "corpus"
        rows = (bench.corpus(path) for path in sorted(folder.glob("*.mtx")))
        table("Public matrices, one thread", "name | n | ours (s) | ours / eig | regions", rows)
    elif name == "faer":
        header = "n | field | faer, 1 thread (s) | faer, 2 (s) | ours / faer, 1 | ours, 2 / best"
        table("Against faer's eigen(), in process", header, (bench.faer(*row) for row in large))
    elif name in ("flint", "digits"):
        header = "n | field | bits | ours (s) | FLINT (s) | times faster | times narrower"
        orders, bits = ((200,), 53) if name == "flint" else ((20, 50, 100), 256)
        rows = (bench.flint(order, field, bits) for order in orders for field in FIELDS)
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
        table("Complex input, one thread", header, map(bench.growth, (200, 500, 1200, 2000)))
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
