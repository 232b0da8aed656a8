"""Prints the manifest of a crate that has a release's examples and tests as its own.

Usage: manifest.py RELEASE LIBRARY all|default SUFFIX. RELEASE is the folder of the release, and
LIBRARY that of the vulkane to depend on, with all features of the release or with its own default
ones. Each program gets the SUFFIX, so that it can share a target folder with the checkout's.
"""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from rustdoc import Json


def package_in(folder: Path) -> Json:
    """What Cargo knows of the package vulkane in a folder."""
    command = ["cargo", "metadata", "--no-deps", "--format-version=1"]
    text = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE).stdout
    return next(one for one in json.loads(text)["packages"] if one["name"] == "vulkane")


def toml(value: object) -> str:
    """A string, a boolean or a list of them, which TOML writes as JSON does."""
    return json.dumps(value, ensure_ascii=False)


def dependencies(release: Json) -> Iterator[str]:
    """Those of the registry that the release's tests could use. Its dev-dependencies come last."""
    usable = [
        one
        for kind in (None, "dev")
        for one in release["dependencies"]
        if one["kind"] == kind and not (one["target"] or one.get("path"))
    ]
    for name, one in {one["name"]: one for one in usable}.items():
        yield f"[dev-dependencies.{name}]"
        yield f"version = {toml(one['req'])}"
        yield f"default-features = {toml(one['uses_default_features'])}"
        yield f"features = {toml(one['features'])}"


def manifest(folder: Path, library: Path, has_all: bool, suffix: str) -> Iterator[str]:
    release = package_in(folder)
    yield f'[package]\nname = "released"\nedition = {toml(release["edition"])}'
    yield "autoexamples = false\nautotests = false\n[workspace]"
    # With the checkout's profile, the builds of the dependencies are shared with it.
    yield '[profile.dev]\ndebug = "line-tables-only"'
    yield f"[dependencies.vulkane]\npath = {toml(str(library))}"
    # Cargo refuses this list if the library has lost a feature.
    yield f"features = {toml(list(release['features']) if has_all else [])}"
    yield from dependencies(release)
    yield "[features]"
    yield from (f"{name} = []" for name in release["features"])
    for target in release["targets"]:
        kind, path = target["kind"][0], Path(target["src_path"]).relative_to(folder)
        if kind == "example" or (kind, target["name"]) == ("test", "safe"):
            yield f"[[{kind}]]\nname = {toml(target['name'] + suffix)}\npath = {toml(str(path))}"


def main() -> None:
    folder, library = (Path(one).resolve() for one in sys.argv[1:3])
    print(*manifest(folder, library, sys.argv[3] == "all", sys.argv[4]), sep="\n")


if __name__ == "__main__":
    main()
