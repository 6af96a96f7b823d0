"""Measures `decide` and `range` on wide matrices, beside Rohn's bounds and the discs of `eig`.

python3 benches/wide.py published FOLDER    the problems in FOLDER, with its reference.json
python3 benches/wide.py models FOLDER       the models in FOLDER, and generated ones of their kinds
python3 benches/wide.py random [SEEDS]      stable Gaussian matrices with every entry wide
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

COMMAND = ["target/release/radiipol"]
STABILITY = "hladik-real3 yedavalli2 barmish-hollot3 kharitonov4 bose-zeheb4".split()
PARAMETRIC = """
    zhou-khargonekar3 ackermann-bus8 ackermann-bus8-wide ackermann-point3 fiat-dedra7
""".split()
GENERAL = "hdt-general5 hladik-real3 hladik-real4 hladik-complex2".split()
HERMITIAN = "hladik-hermitian3 qiu-spring4 hdt-symmetric3 qiu-frame5".split()
MODELS = [
    ("chain40", "decide hurwitz"),
    ("chain100", "decide hurwitz"),
    ("six_modes", "decide hurwitz --rel-radius 0.01"),
    ("modes80", "decide hurwitz --rel-radius 0.2"),
    ("chain8", "decide hurwitz --rel-radius 0.04"),
    ("dirac", "decide invertible --hermitian"),
    ("haldane", "range --hermitian"),
    ("pairs", "range --hermitian"),
    ("turing", "range"),
]
# Four bands that touch in pairs where both sines vanish.
PAIRS = """
x = [-pi, pi]; y = [-pi, pi]
m = 1.2 - cos(x) - cos(y); e = 0.2*(cos(x) + cos(y)); p = sin(x) + i*sin(y); q = sin(x) - i*sin(y)
H = [e + m, q, 0, -0.1; p, e - m, 0.1, 0; 0, 0.1, e + m, -p; -0.1, 0, -q, e - m]
"""
Range = tuple[float, float]


def run(*arguments: object) -> tuple[Any, str]:
    """The report, and two cells with its boxes and seconds."""
    start = time.perf_counter()
    done = subprocess.run([*COMMAND, *map(str, arguments), "--json"], stdout=subprocess.PIPE)
    report = json.loads(done.stdout)
    return report, f"{report.get('boxes', 0):,} | {time.perf_counter() - start:.2f}"


def rohn(path: Path, ordered: bool) -> list[Range] | None:
    """For real entries: the eigenvalues of the symmetric part, ± the norm of its radii."""
    lines = [line for line in path.read_text().splitlines() if line and line[0] != "#"]
    if any("i" in line for line in lines):
        return None
    ends = [[entry.strip("[]").split(",") for entry in line.split()] for line in lines]
    low, high = (np.array([[float(entry[k]) for entry in row] for row in ends]) for k in (0, -1))
    values = np.linalg.eigvalsh((low + high + low.T + high.T) / 4)
    spread = np.linalg.eigvalsh((high - low + high.T - low.T) / 4)[-1]
    spans = zip(values, values, strict=True) if ordered else [(values[0], values[-1])]
    return [(first - spread, last + spread) for first, last in spans]


def by_discs(report: dict[str, Any]) -> list[Range]:
    discs = report.get("ordered") or [d for region in report["regions"] for d in region["discs"]]
    centres, radii = ([float(disc[key]) for disc in discs] for key in ("re", "radius"))
    spans = [(c - r, c + r) for c, r in zip(centres, radii, strict=True)]
    return spans if "ordered" in report else [(min(spans)[0], max(span[1] for span in spans))]


def worst_ratio(ours: list[Range] | None, truths: list[Range]) -> str:
    if ours is None:
        return "–"
    return f"{max((b - a) / (d - c) for (a, b), (c, d) in zip(ours, truths, strict=True)):.3f}"


def published(folder: Path) -> None:
    references = json.loads((folder / "reference.json").read_text())
    print("| Problem | `eig` | `decide` | Reference | Lower | Upper | Boxes | Seconds |")
    for name in STABILITY + PARAMETRIC:
        path, (question, margin) = folder / f"{name}.txt", ("property", "margin")
        verdict = run("eig", path)[0]["verdicts"][references[name][question]]
        report, effort = run("decide", references[name][question], path, "--margin")
        cells = [verdict, report["outcome"], references[name][margin]]
        cells += [report[margin]["lower"], report[margin]["upper"], effort]
        print(f"| {name} | {' | '.join(map(str, cells))} |")
    print("\n| Problem | Rohn | `eig` | `range` | Boxes | Seconds |")
    for name in GENERAL + HERMITIAN:
        path, b, ordered = folder / f"{name}.txt", folder / f"{name}.b.txt", name in HERMITIAN
        options: list[object] = ["--hermitian"] * ordered + ["--pencil", b] * b.exists()
        truths = references[name]["ordered"] if ordered else [references[name]["real_parts"]]
        report, effort = run("range", path, *options)
        outers = [one_range["outer"] for one_range in report.get("ordered", [report["real_parts"]])]
        bounds = [
            None if b.exists() else rohn(path, ordered),
            by_discs(run("eig", path, *options)[0]),
            [(float(low), float(high)) for low, high in outers],
        ]
        print(
            f"| {name} | {' | '.join(worst_ratio(bound, truths) for bound in bounds)} | {effort} |"
        )


def chain(masses: int) -> str:
    """Masses in a row, whose springs are k times unequal numbers."""
    springs = np.random.default_rng(masses).uniform(0.5, 1.5, masses + 1).round(2)
    rows = [["0"] * (2 * masses) for _ in range(2 * masses)]
    for i in range(masses):
        rows[i][masses + i] = "1"
        rows[masses + i][i] = f"-({springs[i]}*k + {springs[i + 1]}*k)/m"
        rows[masses + i][masses + i] = "-2*c/m"
        for j in {i - 1, i + 1} & set(range(masses)):
            rows[masses + i][j] = f"{springs[max(i, j)]}*k/m"
            rows[masses + i][masses + j] = "c/m"
    matrix = ";\n".join(", ".join(row) for row in rows)
    return f"k = [0.8, 1.2]; m = [0.9, 1.1]; c = [0.05, 0.1]\nA = [{matrix}]"


def modes(count: int) -> str:
    """Uncoupled modes with a damping ratio of 0.002."""
    a = np.zeros((2 * count, 2 * count))
    for k, frequency in enumerate(np.linspace(0.5, 15, count)):
        a[2 * k : 2 * k + 2, 2 * k : 2 * k + 2] = [[0, 1], [-(frequency**2), -0.004 * frequency]]
    return "\n".join(" ".join(f"{entry:.6g}" for entry in row) for row in a)


def models(folder: Path, scratch: Path) -> None:
    for name, text in {"chain100": chain(50), "modes80": modes(40), "pairs": PAIRS}.items():
        (scratch / f"{name}.txt").write_text(text)
    print("| Model | Question | Answer | Boxes | Seconds |")
    for name, question in MODELS:
        path = next(p for p in (folder / f"{name}.txt", scratch / f"{name}.txt") if p.exists())
        report, effort = run(*question.split(), path, "--threads", 1)
        answer = report.get("outcome")
        if answer is None:
            ranges = report.get("ordered", [report["real_parts"]])
            outer, inner = (np.array([r[key] for r in ranges], float) for key in ("outer", "inner"))
            answer = f"Each end within {100 * abs(outer / inner - 1).max():.2g}%"
        print(f"| {name} | `{question}` | {answer} | {effort} |", flush=True)


def random(seeds: int) -> None:
    """The rightmost eigenvalue is moved to −0.5, and each entry gets the radius 0.3 / n."""
    ratios = []
    for order in range(3, 31, 3):
        for seed in range(seeds):
            a = np.random.default_rng([order, seed]).standard_normal((order, order))
            a -= (np.linalg.eigvals(a).real.max() + 0.5) * np.eye(order)
            with tempfile.NamedTemporaryFile(suffix=".npy") as file:
                np.save(file.name, a)
                options = ["--radius", 0.3 / order, "--margin"]
                report, effort = run("decide", "hurwitz", file.name, *options)
            ratios.append(float(report["margin"]["lower"]) / float(report["margin"]["upper"]))
            print(f"| {order} | {ratios[-1]:.3f} | {effort} |", flush=True)
    print(f"lower / upper: median {median(ratios):.3f}, least {min(ratios):.3f}")


def main() -> None:
    subprocess.run(["cargo", "build", "--release", "--quiet"], check=True)
    match sys.argv[1:]:
        case ["published", folder]:
            published(Path(folder))
        case ["models", folder]:
            with tempfile.TemporaryDirectory() as scratch:
                models(Path(folder), Path(scratch))
        case ["random", *seeds]:
            random(int(seeds[0]) if seeds else 3)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
