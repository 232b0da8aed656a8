"""Proves that the guard sees each kind of break, and lets each harmless change pass.

Every case is a module of a small crate, which rustdoc reads before and after the change.
Usage: planted.py RUSTDOC, which is scripts/lib/rustdoc-json.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path

from changes import BREAKS, HARMLESS, Change
from promises import broken
from rustdoc import Crate


def source(changes: list[Change], is_after: bool) -> str:
    modules = (
        f"pub mod case{at} {{ {change.after() if is_after else change.before} }}"
        for at, change in enumerate(changes)
    )
    return "\n".join(modules)


def documented(rustdoc: str, text: str, known_names: set[str]) -> Crate:
    with tempfile.TemporaryDirectory() as folder:
        options = ["--edition=2024", "--crate-name=planted", "-Awarnings", "-o", folder]
        subprocess.run([rustdoc, "-", *options], input=text, text=True, check=True)
        return Crate.read(Path(folder, "planted.json"), known_names)


def main() -> None:
    changes = BREAKS + HARMLESS
    before = documented(sys.argv[1], source(changes, False), set())
    after = documented(sys.argv[1], source(changes, True), set(before.names.values()))
    found = broken(before, after)
    faults = []
    for at, change in enumerate(changes):
        seen = {lost: new for lost, new in found.items() if f"::case{at}::" in lost.subject}
        if change in BREAKS and not seen:
            faults.append(f"error: this break went unseen: {change}")
        elif change in HARMLESS and seen:
            faults.append(f"error: this harmless change was refused: {change}\n    {seen}")
    if faults:
        raise SystemExit("\n".join(faults))
    print(f"{len(BREAKS)} planted breaks were seen, and {len(HARMLESS)} harmless changes passed")


if __name__ == "__main__":
    main()
