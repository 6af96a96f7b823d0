"""Lists what one rustdoc tree has lost since another, and what it newly asks of implementors.

usage: compare_api.py OLD NEW
"""

import re
import sys
from pathlib import Path

# The anchors of methods, fields, variants, constants and trait implementations.
ANCHOR = re.compile(
    r'id="((?:method|tymethod|variant|structfield|associatedconstant|associatedtype)\.\w+|impl-[^"]+)'
)
REDIRECT = re.compile(r'http-equiv="refresh"')
BLANKET = 'id="blanket-implementations"'


def anchors(page: Path) -> set[str]:
    """The anchors of a page, without those that other crates implement for every type."""
    return set(ANCHOR.findall(page.read_text().split(BLANKET)[0]))


def faults(old: Path, new: Path) -> list[str]:
    # A redirect stands at the private path of an item, which may move.
    pages = [page for page in old.rglob("*.html") if not REDIRECT.search(page.read_text())]
    if not pages:
        return [f"{old} has no pages"]
    found = []
    for page in sorted(pages):
        name = page.relative_to(old)
        if not (new / name).exists():
            found.append(f"{name} is gone")
            continue
        before, after = anchors(page), anchors(new / name)
        # A required method may gain a default, and an inherent `impl` block may be renumbered.
        kept = after | {anchor.replace("method.", "tymethod.") for anchor in after}
        # Losing a default matters only to implementors, who are checked below.
        kept |= {anchor.replace("tymethod.", "method.") for anchor in after}
        lost = (a for a in before - kept if not a.startswith("impl-") or "-for-" in a)
        found += [f"{name} has lost {anchor}" for anchor in sorted(lost)]
        if "This trait is sealed" not in " ".join(page.read_text().split()):
            required = (a for a in after - before if a.startswith("tymethod."))
            found += [f"{name} newly requires {anchor}" for anchor in sorted(required)]
    return found


if __name__ == "__main__":
    lines = faults(Path(sys.argv[1]), Path(sys.argv[2]))
    print("\n".join(lines) or "ok")
    sys.exit(1 if lines else 0)
