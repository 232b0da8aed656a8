"""Reads rustdoc's JSON, and finds every path by which a program can name an item."""

from __future__ import annotations

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

Json = Any
"""A part of rustdoc's output, whose shape the crate rustdoc-types describes."""

# That of Rust 1.95. With another compiler, adapt the readers until planted.py passes.
FORMAT_VERSION = 57


def tagged(value: Json) -> tuple[str, Json]:
    """The variant and the contents of a Rust enum."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def is_hidden(item: Json) -> bool:
    return {"other": "#[doc(hidden)]"} in item["attrs"]


def is_generated(item: Json) -> bool:
    return item["span"] is not None and Path(item["span"]["filename"]).name == "bindings.rs"


class Crate:
    """The public items of one build.

    An item with several paths is named by one of `known_names` if it can be, so that a new
    re-export does not change how a signature is written.
    """

    def __init__(self, document: Json, known_names: Collection[str] = ()) -> None:
        if document["format_version"] != FORMAT_VERSION:
            found = document["format_version"]
            raise SystemExit(f"error: rustdoc wrote format {found}, and {FORMAT_VERSION} is known")
        self.document = document
        self.paths: dict[int, list[str]] = {}
        root = self.item(document["root"])
        self.add_module(root, root["name"], ())
        self.names = {
            id_: min(paths, key=lambda path: (path not in known_names, len(path), path))
            for id_, paths in self.paths.items()
        }

    @staticmethod
    def read(file: Path, known_names: Collection[str] = ()) -> Crate:
        return Crate(json.loads(file.read_bytes()), known_names)

    def item(self, id_: int | None) -> Json:
        """`None` for an item that is private, or that another crate defines."""
        return self.document["index"].get(str(id_))

    def summary(self, id_: int) -> Json:
        """The kind of an item of any crate, and the path of its definition."""
        return self.document["paths"].get(str(id_))

    def visible(self, ids: list[int | None]) -> list[Json]:
        return [item for item in map(self.item, ids) if item and not is_hidden(item)]

    def is_foreign(self, id_: int) -> bool:
        summary = self.summary(id_)
        return summary is not None and summary["crate_id"] != 0

    def can_be_named(self, id_: int) -> bool:
        return id_ in self.paths or self.is_foreign(id_)

    def name(self, path: Json) -> str:
        """What a type or a trait is called, however the source spells it and wherever it lies."""
        if self.is_foreign(path["id"]):
            return "::".join(self.summary(path["id"])["path"])
        return self.names.get(path["id"]) or path["path"].split("::")[-1]

    def add_module(self, module: Json, path: str, outer: tuple[int, ...]) -> None:
        if module["id"] in outer:
            return
        outer = (*outer, module["id"])
        for item in self.visible(module["inner"]["module"]["items"]):
            kind, use = tagged(item["inner"])
            id_, name = (use["id"], use["name"]) if kind == "use" else (item["id"], item["name"])
            target = self.item(id_)
            is_module = target is not None and "module" in target["inner"]
            if kind == "use" and use["is_glob"]:
                if not is_module:
                    raise SystemExit(f"error: cannot follow `pub use {use['source']}::*` in {path}")
                self.add_module(target, path, outer)
            elif name is not None and not (target and is_hidden(target)):
                self.paths.setdefault(id_, []).append(f"{path}::{name}")
                if is_module:
                    self.add_module(target, f"{path}::{name}", outer)
