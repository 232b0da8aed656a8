"""Writes types and signatures in one form, so that two spellings of the same thing are equal.

`Self` and the crate's type aliases are replaced by what they stand for. Parameters and lifetimes
are numbered, with the elided ones filled in. Bounds are one sorted list, whether they stood on the
`impl` block, on a parameter or in a `where` clause.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from copy import copy

from rustdoc import Crate, Json, tagged


def listed(opening: str, parts: list[str], closing: str = "") -> str:
    return f"{opening}{', '.join(parts)}{closing}" if parts else ""


def numbered(text: str) -> str:
    """Numbers the lifetimes of a finished declaration in the order in which they appear."""
    numbers: dict[str, int] = {}
    return re.sub(r"'#\w+", lambda found: f"'{numbers.setdefault(found[0], len(numbers))}", text)


class Scope:
    """The generic parameters that a declaration can use. Its texts still need `numbered`."""

    def __init__(self, crate: Crate) -> None:
        self.crate = crate
        self.meanings: dict[str, str] = {"'static": "'static"}
        self.generics: list[Json] = []
        self.depth = 0
        """How many function types, such as `Fn(&T)`, stand around the current type."""
        self.lifetimes: list[str] = []
        """Each use of a lifetime so far, at this depth."""
        self.late: set[str] = set()
        """The lifetimes of `for<..>`, which are numbered when they are first used."""
        self.elided: str | None = None
        """What an elided lifetime means. Outside a return type, each is a new one."""

    def nested(self, generics: Json, letter: str = "T") -> Scope:
        inner = copy(self)
        inner.meanings, inner.generics = dict(self.meanings), [*self.generics, generics]
        inner.lifetimes = list(self.lifetimes)
        for at, parameter in enumerate(own_parameters(generics)):
            inner.meanings[parameter["name"]] = f"{letter}{at}"
        return inner

    def parameters(self, with_lifetimes: bool) -> str:
        """The innermost parameters, as a program would supply them."""
        parts = []
        for parameter in self.generics[-1]["params"]:
            name, (kind, details) = parameter["name"], tagged(parameter["kind"])
            if kind == "lifetime" and with_lifetimes:
                parts.append(self.lifetime(name))
            elif kind == "const":
                default = f" = {details['default']}" if details["default"] else ""
                parts.append(f"const {self.meanings[name]}: {self.type(details['type'])}{default}")
            elif kind == "type" and not details["is_synthetic"]:
                default = f" = {self.type(details['default'])}" if details["default"] else ""
                parts.append(self.meanings[name] + default)
        return listed("<", parts, ">")

    def where(self) -> str:
        return listed(" where ", sorted({one for each in self.generics for one in self.rules(each)}))

    def rules(self, generics: Json) -> Iterator[str]:
        for parameter in generics["params"]:
            name, (kind, details) = parameter["name"], tagged(parameter["kind"])
            if kind == "lifetime":
                yield from self.outlives(name, details["outlives"])
            elif kind == "type" and not details["is_synthetic"]:
                yield from (f"{self.meanings[name]}: {self.bound(it)}" for it in details["bounds"])
        for kind, rule in map(tagged, generics["where_predicates"]):
            if kind == "lifetime_predicate":
                yield from self.outlives(rule["lifetime"], rule["outlives"])
            else:
                for bound in rule["bounds"]:
                    scope = self.binding(rule["generic_params"])
                    yield f"{scope.type(rule['type'])}: {scope.bound(bound)}"

    def outlives(self, longer: str, shorter: list[str]) -> list[str]:
        return [f"{self.lifetime(longer)}: {self.lifetime(one)}" for one in shorter]

    def binding(self, parameters: list[Json]) -> Scope:
        """The scope inside `for<..>`."""
        if not parameters:
            return self
        inner = copy(self)
        inner.meanings = dict(self.meanings)
        inner.late = self.late | {parameter["name"] for parameter in parameters}
        return inner

    def lifetime(self, name: str | None) -> str:
        count = len(self.lifetimes)
        new = f"'for{self.depth}_{count}" if self.depth or name in self.late else f"'#{count}"
        if name is None or name == "'_":
            text = self.elided or new
        elif name in self.late:
            text = self.meanings.setdefault(name, new)
        else:
            text = self.meanings.get(name, f"'#{name[1:]}")
        self.lifetimes.append(text)
        return text

    def call(self, inputs: list[Json], output: Json, has_self: bool = False) -> str:
        """The parameters and the return type of a function, with Rust's rules of elision."""
        first = len(self.lifetimes)
        parts = [self.type(one) for one in inputs]
        used = self.lifetimes[first:]
        if has_self:
            parts[0] = f"self: {parts[0]}"
        returned = copy(self)
        # A receiver's lifetime comes first. Without one, there is only one to choose.
        is_by_value = has_self and "borrowed_ref" not in inputs[0]
        returned.elided = next(iter(used[::-1] if is_by_value else used), "'static")
        result = returned.type(output) if output else "()"
        return f"({', '.join(parts)})" + ("" if result == "()" else f" -> {result}")

    def function_type(self, inputs: list[Json], output: Json) -> str:
        inner = copy(self)
        inner.depth, inner.lifetimes, inner.elided = self.depth + 1, [], None
        return inner.call(inputs, output)

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(sorted(map(self.bound, bounds)))

    def bound(self, bound: Json) -> str:
        kind, it = tagged(bound)
        if kind == "outlives":
            return self.lifetime(it)
        if kind == "use":
            names = (self.argument({"lifetime": name} if what == "lifetime" else {"type": {"generic": name}})
                     for what, name in map(tagged, it))
            return f"use<{', '.join(sorted(names))}>"
        mark = "?" if it.get("modifier") == "maybe" else ""
        return mark + self.binding(it["generic_params"]).path(it["trait"])

    def argument(self, argument: Json) -> str:
        kind, it = tagged(argument)
        if kind == "lifetime":
            return self.lifetime(it)
        return self.type(it) if kind == "type" else self.meanings.get(it["expr"], it["expr"])

    def arguments(self, arguments: Json) -> str:
        if arguments is None:
            return ""
        kind, it = tagged(arguments)
        if kind == "parenthesized":
            return self.function_type(it["inputs"], it["output"])
        parts = [self.argument(one) for one in it["args"]]
        for constraint in sorted(it["constraints"], key=lambda one: one["name"]):
            how, what = tagged(constraint["binding"])
            text = f" = {self.argument(what)}" if how == "equality" else f": {self.bounds(what)}"
            parts.append(constraint["name"] + self.arguments(constraint["args"]) + text)
        return listed("<", parts, ">")

    def path(self, path: Json) -> str:
        item = self.crate.item(path["id"])
        if item is None or "type_alias" not in item["inner"]:
            return self.crate.name(path) + self.arguments(path["args"])
        alias, inner = item["inner"]["type_alias"], Scope(self.crate)
        given = iter(path["args"]["angle_bracketed"]["args"] if path["args"] else [])
        for parameter in alias["generics"]["params"]:
            argument, default = next(given, None), tagged(parameter["kind"])[1].get("default")
            meaning = self.argument(argument) if argument else inner.type(default)
            inner.meanings[parameter["name"]] = meaning
        return inner.type(alias["type"])

    def type(self, of: Json) -> str:
        kind, it = tagged(of)
        match kind:
            case "primitive":
                return it
            case "generic":
                return self.meanings.get(it, it)
            case "resolved_path":
                return self.path(it)
            case "tuple":
                return f"({', '.join(map(self.type, it))}{',' if len(it) == 1 else ''})"
            case "slice":
                return f"[{self.type(it)}]"
            case "array":
                return f"[{self.type(it['type'])}; {self.meanings.get(it['len'], it['len'])}]"
            case "raw_pointer":
                return f"*{'mut' if it['is_mutable'] else 'const'} {self.type(it['type'])}"
            case "borrowed_ref":
                lifetime = self.lifetime(it["lifetime"])
                return f"&{lifetime} {'mut ' if it['is_mutable'] else ''}{self.type(it['type'])}"
            case "impl_trait":
                return f"impl {self.bounds(it)}"
            case "dyn_trait":
                bounds = [{"trait_bound": one} for one in it["traits"]]
                bounds += [{"outlives": it["lifetime"]}] if it["lifetime"] else []
                return f"dyn {self.bounds(bounds)}"
            case "function_pointer":
                inputs = [one for _, one in it["sig"]["inputs"]]
                call = self.binding(it["generic_params"]).function_type(inputs, it["sig"]["output"])
                return f"{'unsafe ' if it['header']['is_unsafe'] else ''}{keywords(it)}fn{call}"
            case "qualified_path":
                # `T::Item` and `<T as Iterator>::Item` are one type.
                return f"{self.type(it['self_type'])}::{it['name']}{self.arguments(it['args'])}"
        raise SystemExit(f"error: cannot write a type of this kind: {of}")


def own_parameters(generics: Json) -> list[Json]:
    """Those for types and constants, without the ones that `impl Trait` stands for."""
    kinds = ((parameter, *tagged(parameter["kind"])) for parameter in generics["params"])
    return [one for one, kind, it in kinds if kind != "lifetime" and not it.get("is_synthetic")]


def keywords(function: Json) -> str:
    abi = tagged(function["header"]["abi"])[0]
    return ("async " if function["header"]["is_async"] else "") + (
        "" if abi == "Rust" else f'extern "{abi}" '
    )
