"""Drops each error term and flips each rounding in turn, and lists those that no test notices.

cargo-mutants changes operators and whole functions, but error terms here are method calls such as
`.add_up(error)`. This script copies the project, makes each such call depend on an environment
variable, builds the tests once, and runs them once for each call.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

PROJECT = Path(__file__).resolve().parent.parent
COPY = PROJECT / "target" / "weakened"
FILES = """
    scalar/ball.rs scalar/binary64.rs scalar/float.rs scalar/interval.rs scalar/rectangle.rs
    matrix/binary64/*.rs matrix/bounds.rs matrix/context.rs matrix/planes.rs matrix/perron.rs
    contraction/*.rs scalar/big/magnitude.rs matrix/sliced.rs
    eigen/theorem/similarity.rs eigen/theorem/eigenbasis.rs eigen/theorem/problem.rs
    eigen/theorem/reversal.rs eigen/theorem/mirror.rs eigen/theorem/hermitian.rs
    eigen/theorem/gershgorin.rs eigen/theorem/sharpening.rs eigen/theorem/values.rs
    eigen/theorem/pairs/equation.rs eigen/theorem/pairs/rump.rs solve/linear.rs
""".split()
# The tests of one box, where whole matrices of bounds are terms too, and the tests that reach them.
BOX_FILES = """
    family/form.rs robust/dominance.rs robust/resolvent.rs robust/norm.rs robust/value_set.rs
    robust/sweep.rs robust/monotone.rs eigen/theorem/dependence.rs expression/linear.rs
    spectral/singular.rs solve/definite.rs spectral/resolvent.rs spectral/norm.rs
""".split()
BOX_TESTS = ["robust::", "spectral::", "deciding::", "algebra::", "parameters::"]
CALLS = "add_up|hypot_up|sub_down|inflate|add_ceil|add_floor|next_up|next_down"
# A comment with these words, on the line of a call or within the four before it, says why no test
# can notice the change.
EXCUSE = "No test can"
# The definition of `add_floor`, whose callers are flipped instead.
FLOOR_BY_CEILING = "-(-self.clone()).add_ceil("

WEAK = """
#[allow(warnings)]
pub(crate) mod weak {
    use crate::scalar::*;
    pub fn on(site: usize) -> bool {
        static SITE: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
        site == *SITE.get_or_init(|| std::env::var("WEAKEN").unwrap().parse().unwrap())
    }
    pub trait Terms: Bound {
        fn weak_add_up(self, s: usize, b: Self) -> Self {
            if on(s) { self } else { self.add_up(b) }
        }
        fn weak_hypot_up(self, s: usize, b: Self) -> Self {
            if on(s) { self } else { self.hypot_up(b) }
        }
        fn weak_sub_down(self, s: usize, b: Self) -> Self {
            if on(s) { self } else { self.sub_down(b) }
        }
    }
    impl<B: Bound> Terms for B {}
    impl<B: Bound> crate::Matrix<B> {
        pub(crate) fn weak_plus_up(self, s: usize, b: &Self) -> Self {
            if on(s) { self } else { self.plus_up(b) }
        }
    }
    pub trait Ends: Float {
        fn weak_add_ceil(&self, s: usize, b: &Self) -> Self {
            if on(s) { self.add_floor(b) } else { self.add_ceil(b) }
        }
        fn weak_add_floor(&self, s: usize, b: &Self) -> Self {
            if on(s) { self.add_ceil(b) } else { self.add_floor(b) }
        }
    }
    impl<F: Float> Ends for F {}
    pub trait Steps {
        fn weak_next_up(self, s: usize) -> f64;
        fn weak_next_down(self, s: usize) -> f64;
    }
    impl Steps for f64 {
        fn weak_next_up(self, s: usize) -> f64 { if on(s) { self } else { self.next_up() } }
        fn weak_next_down(self, s: usize) -> f64 { if on(s) { self } else { self.next_down() } }
    }
    impl<F: Float> Ball<F> {
        pub(crate) fn weak_inflate(&self, s: usize, b: F::Bound) -> Self {
            self.inflate(if on(s) { Bound::ZERO } else { b })
        }
    }
    impl<F: Float> crate::matrix::Discs<F> {
        pub fn weak_inflate(&mut self, s: usize, b: crate::Matrix<F::Bound>) {
            if !on(s) { self.inflate(b) }
        }
    }
}
"""


class Site(NamedTuple):
    place: str
    is_excused: bool
    tests: list[str]


def rewrite(sites: list[Site], files: list[str], calls: str, tests: list[str]) -> None:
    """Numbers the calls in the copy, and adds them to the sites."""
    for path in (path for pattern in files for path in sorted((COPY / "src").glob(pattern))):
        name = path.relative_to(COPY / "src")
        lines = path.read_text().splitlines()
        for number, line in enumerate(lines):
            excused = any(EXCUSE in near for near in lines[max(0, number - 4) : number + 1])
            is_kept = "//" in line or FLOOR_BY_CEILING in line
            parts = [line] if is_kept else re.split(rf"\.({calls})\(", line)
            for k in range(1, len(parts), 2):
                place = f"src/{name}:{number + 1} {parts[k]} #{k // 2 + 1}"
                sites.append(Site(place, excused, tests))
                parts[k] = f".weak_{parts[k]}({len(sites)}, "
            lines[number] = "".join(parts)
        path.write_text("\n".join([*lines, "#[allow(unused_imports)] use crate::weak::*;"]))


def build() -> Iterator[str]:
    """The test programs, the quicker first."""
    command = "cargo test --no-run --lib --test suite --message-format=json"
    command += " --no-default-features --features many-digits"
    environment = os.environ | {"CARGO_TARGET_DIR": str(PROJECT / "target")}
    built = subprocess.run(command.split(), cwd=COPY, env=environment, stdout=subprocess.PIPE)
    items = [json.loads(line) for line in built.stdout.splitlines()]
    if built.returncode:
        sys.exit("".join(item["message"]["rendered"] for item in items if "message" in item))
    for item in sorted(items, key=lambda item: item.get("target", {}).get("name", "")):
        if item.get("executable"):
            yield item["executable"]


def passes(programs: list[str], site: int, only: list[str]) -> bool:
    slow = ["threaded", "last_digit", "semisimple", "scaling_a_matrix", "entry_by_entry"]
    options = only + [option for name in slow for option in ("--skip", name)]
    # The test harness stops at the first failure only as an unstable option.
    options += ["-Zunstable-options", "--fail-fast"]
    environment = os.environ | {"WEAKEN": str(site), "PROPTEST_MAX_SHRINK_ITERS": "0"}
    environment |= {"RUSTC_BOOTSTRAP": "1"}
    runs = (
        subprocess.run([program, *options], env=environment, capture_output=True)
        for program in programs
    )
    return all(run.returncode == 0 for run in runs)


def main() -> int:
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(PROJECT, COPY, ignore=shutil.ignore_patterns("target", ".git", ".cargo"))
    sites: list[Site] = []
    rewrite(sites, FILES, CALLS, [])
    rewrite(sites, BOX_FILES, CALLS + "|plus_up", BOX_TESTS)
    with (COPY / "src" / "lib.rs").open("a") as root:
        root.write(WEAK)
    programs = list(build())
    if not passes(programs, 0, []):
        sys.exit("the tests fail before anything is weakened")
    open_sites = [(k, site) for k, site in enumerate(sites, 1) if not site.is_excused]
    missed = 0
    for number, site in open_sites:
        if passes(programs, number, site.tests):
            print(f"missed: {site.place}", flush=True)
            missed += 1
    excused = len(sites) - len(open_sites)
    print(f"{len(open_sites) - missed} caught, {missed} missed, {excused} explained in the code")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
