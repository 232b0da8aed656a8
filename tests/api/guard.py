"""Fails if the checkout breaks a promise that the API of a release makes.

Usage: guard.py RELEASE RELEASE.json CHECKOUT CHECKOUT.json all|default. Each pair is a folder and
rustdoc's output for it, with these features. scripts/check-releases makes them.
"""

from __future__ import annotations

import gc
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from manifest import package_in
from promises import Promise, Promises, broken
from rustdoc import Crate, Json


def unguarded(listing: str, promises: set[Promise]) -> Iterator[str]:
    """The items and the members in a release's safe.txt that no promise speaks of."""
    subjects = {one.subject for one in promises}
    kinds = {one.subject: one.text for one in promises if re.match(r"is the \w+ ", one.text)}
    module = owner = ""
    for line in listing.splitlines():
        if line.startswith("mod "):
            module = subject = line.removeprefix("mod ")
        elif found := re.match(r"pub use .*?(\w+);", line):
            subject = f"{module}::{found[1]}"
        elif found := re.match(r"(?! ).*?pub (?:\w+ )+?(\w+)(?:[<(:;]| [{=])", line):
            subject = f"{module}::{found[1]}"
            # Members are promised under one of the paths of their type.
            owner = kinds.get(subject, subject).split()[-1]
        elif found := re.match(r" +(?:(?:const|unsafe|fn) )+(\w+)[<(:]", line):
            subject = f"{owner}::{found[1]}"
        else:
            continue
        # The members of another crate's type are kept by that crate's version.
        if subject.startswith("vulkane::") and subject not in subjects:
            yield subject


def series(package: Json) -> dict[str, str]:
    """Of each dependency, the part of its version that a compatible release keeps."""
    return {
        one["name"].replace("-", "_"): re.search(r"(0\.)*\d+", one["req"])[0]
        for one in package["dependencies"]
        if one["kind"] is None
    }


def changed_series(release: Crate, then: dict[str, str], now: dict[str, str]) -> Iterator[str]:
    """A crate that is re-exported is a part of the API."""
    exported = {path for paths in release.paths.values() for path in paths}
    for name, version in then.items():
        if f"vulkane::{name}" in exported and now.get(name) != version:
            yield f"vulkane::{name}\n    before: is version {version}\n    now:    is {now.get(name)}"


def report(lost: Promise, new: list[str]) -> str:
    lines = [lost.subject, f"    before: {lost.text}"]
    return "\n".join(lines + [f"    now:    {one}" for one in new or ["nothing takes its place"]])


def main() -> None:
    # The documents are millions of objects with no cycle, which the collector would search in vain.
    gc.disable()
    release_folder, release_json, checkout_folder, checkout_json = map(Path, sys.argv[1:5])
    features = sys.argv[5]
    release = Crate.read(release_json)
    promises = Promises(release, with_generated=False).of_paths()
    listing = (release_folder / "tests/api/safe.txt").read_text()
    if features == "all" and (missed := list(unguarded(listing, promises))):
        raise SystemExit(f"error: the guard does not see these items of the release: {missed}")

    checkout = Crate.read(checkout_json, set(release.names.values()))
    then, now = package_in(release_folder), package_in(checkout_folder)
    faults = [report(lost, new) for lost, new in broken(release, checkout).items()]
    faults += changed_series(release, series(then), series(now))
    which = f"of {then['version']} with {features} features"
    if faults:
        ending = f"error: {len(faults)} promises {which} are broken: see docs/stability.md"
        raise SystemExit("\n".join([*faults, ending]))
    print(f"all {len(promises)} promises {which} are kept")


if __name__ == "__main__":
    main()
