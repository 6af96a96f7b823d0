"""Checks that no layer of `src` imports from one that uses it, and no files import in a circle.

It follows each path that starts with `crate` or `super` through re-exports to the file that defines
the name. It also checks the sizes that DESIGN.md gives for the code that a referee must trust.
With the argument `files`, it lists each of those files with its size.
"""

import re
import sys
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

SOURCE = Path(__file__).resolve().parent.parent / "src"
# Each may import only from those before it. The files beside `lib.rs` come before all.
LAYERS = """
    scalar expression matrix approximate contraction solve exact
    eigen/certificate eigen/theorem eigen/strategy eigen spectral family robust io query checks
""".split()
# A proof holds whatever these do. The trust in `io` and `query` is of another kind: see DESIGN.md.
UNTRUSTED = ("approximate", "eigen/strategy", "robust/search", "checks", "io", "query")

Module = tuple[str, ...]


def module(path: Path) -> Module:
    parts = path.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


def without_tests(path: Path) -> str:
    return re.split(r"#\[test\]|#\[cfg\(test\)\]\nmod \w+ \{", path.read_text())[0]


FILES = {
    module(path): path
    for path in SOURCE.rglob("*.rs")
    if not {"bin", "tests"} & set(module(path)) and path.stem != "tests"
}
CODE = {name: re.sub(r"//.*|pub\(in [\w:]+\)", "", without_tests(p)) for name, p in FILES.items()}


def expand(tree: str) -> Iterator[Module]:
    """The paths of a tree such as `a::{b, c::{d, e}}`."""
    while match := re.search(r"([\w:]*)\{([^{}]*)\}", tree):
        leaves = [match[1] + leaf.strip() for leaf in match[2].split(",") if leaf.strip()]
        tree = tree[: match.start()] + ",".join(leaves) + tree[match.end() :]
    for leaf in tree.split(","):
        yield tuple(part for part in leaf.split(" as ")[0].strip().split("::") if part != "self")


def uses(name: Module) -> Iterator[Module]:
    for tree in re.findall(r"\buse ([^;]+);", CODE[name]):
        yield from expand(tree)


def resolve(name: Module, path: Module) -> Module | None:
    """The module that defines what the path names, unless it leads out of the crate."""
    if path[0] not in ("crate", "super") and (*name, path[0]) not in FILES:
        return None
    for part in path:
        if part in ("crate", "super"):
            name = name[:-1] if part == "super" else ()
        elif (*name, part) in FILES:
            name = (*name, part)
        else:
            target = next((used for used in uses(name) if used[-1] == part), None)
            return resolve(name, target) if target else name
    return name


def imports(name: Module) -> set[Module]:
    inline = re.findall(r"\b(?:crate|super)(?:::\w+)+", re.sub(r"\buse [^;]+;", "", CODE[name]))
    # A name that is only passed on keeps its public path, and is no import.
    passed_on = {tuple(path.split("::")) for path in re.findall(r"pub use ([\w:]+);", CODE[name])}
    paths = [*(set(uses(name)) - passed_on), *(tuple(path.split("::")) for path in inline)]
    return {found for path in paths if (found := resolve(name, path)) is not None} - {name}


def layer(name: Module) -> int:
    path = "/".join(name) + "/"
    return next((k for k, folder in enumerate(LAYERS) if path.startswith(folder + "/")), -1)


def faults() -> Iterator[str]:
    graph = {name: imports(name) for name in FILES if name}
    for name, imported in sorted(graph.items()):
        for other in sorted(imported):
            if layer(other) > layer(name):
                yield f"{'/'.join(name)} imports {'/'.join(other)}, of a later layer"
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as circle:
        yield "a circle: " + " <- ".join("/".join(name) for name in circle.args[1])


def trusted_files(place: str) -> dict[str, int]:
    """The lines of code, without comments and tests, of each trusted file in a folder."""
    paths = {name: path.relative_to(SOURCE).as_posix() for name, path in sorted(FILES.items())}
    return {
        path: sum(1 for line in CODE[name].splitlines() if line.strip())
        for name, path in paths.items()
        if path.startswith(place) and not path.startswith(UNTRUSTED)
    }


def stale_sizes() -> Iterator[str]:
    design = (SOURCE.parent / "DESIGN.md").read_text()
    sizes = dict(re.findall(r"^\| `([\w/.]+)` .* \| ([\d,]+) lines \|$", design, re.MULTILINE))
    for path in trusted_files(""):
        if "/" in path and not path.startswith(tuple(sizes)) and path != "eigen/mod.rs":
            yield f"DESIGN.md gives no size for the folder of {path}"
    for place, stated in sizes.items():
        lines = sum(trusted_files(place).values())
        if abs(lines - int(stated.replace(",", ""))) > lines / 10:
            yield f"DESIGN.md gives {stated} lines for {place}, which has {lines}"


if __name__ == "__main__":
    if sys.argv[1:] == ["files"]:
        print("\n".join(f"{lines:5} {path}" for path, lines in trusted_files("").items()))
    found = [*faults(), *stale_sizes()]
    print("\n".join(found) or "ok")
    sys.exit(1 if found else 0)
