"""Lists what a program may rely on, as sentences that stay true when the API only grows.

A release is kept if each of its sentences is also a sentence of the checkout.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from rustdoc import Crate, Json, is_generated, is_hidden, tagged
from signatures import Scope, keywords, listed, numbered

# No program on stable Rust has a use for a bound on one of these.
UNUSABLE_TRAITS = {"Drop", "Freeze", "TrivialClone", "UnsafeUnpin"}


@dataclass(frozen=True, order=True)
class Promise:
    subject: str
    """The path of an item, a member or a field."""
    text: str


class Promises:
    """Those of the items of `crate`. Without `with_generated`, what follows the registry is left
    out: all generated code, but for the types that another module than `raw` exports."""

    def __init__(self, crate: Crate, with_generated: bool) -> None:
        self.crate, self.with_generated = crate, with_generated

    def of_paths(self, only: set[str] | None = None) -> set[Promise]:
        found = set()
        for id_, paths in self.crate.paths.items():
            item = self.crate.item(id_)
            is_raw = all(path.split("::")[1] == "raw" for path in paths)
            if (item and is_raw and self.skips(item)) or (only and only.isdisjoint(paths)):
                continue
            name = self.crate.names[id_]
            if item is None:
                summary = self.crate.summary(id_)
                what = f"is the {summary['kind']} {'::'.join(summary['path'])}"
            else:
                what = f"is the {tagged(item['inner'])[0]} {name}"
                found.update(self.of_item(item, name, is_raw))
            found.update(Promise(path, what) for path in paths)
        return {Promise(one.subject, numbered(one.text)) for one in found}

    def skips(self, item: Json) -> bool:
        return not self.with_generated and is_generated(item)

    def of_item(self, item: Json, name: str, is_raw: bool) -> Iterator[Promise]:
        kind, it = tagged(item["inner"])
        if kind in ("module", "macro"):
            return
        if kind not in ("struct", "union", "enum", "trait"):
            yield from self.of_member(item, name, Scope(self.crate))
            return
        scope = Scope(self.crate).nested(it["generics"])
        yield Promise(name, f"is declared as {kind}{scope.parameters(True)}{scope.where()}")
        blocks = self.crate.visible(it["implementations" if kind == "trait" else "impls"])
        if kind == "trait":
            yield from self.of_trait(it, name, scope)
        elif kind == "enum":
            yield from self.of_variants(item, name, scope)
        else:
            yield from self.of_fields(item, it.get("kind") or {"plain": it}, name, scope)
            traits = [block["inner"]["impl"]["trait"] for block in blocks]
            has_drop = any(one and self.crate.name(one).endswith("::Drop") for one in traits)
            if self.crate.visible(field_ids(it.get("kind") or {"plain": it})) and not has_drop:
                yield Promise(name, "has no Drop, so its fields can be moved out")
        members = [one for block in blocks for one in block["inner"]["impl"]["items"]]
        has_constants = any("assoc_const" in one["inner"] for one in self.crate.visible(members))
        for block in blocks:
            if not (is_raw and self.skips(block)):
                yield from self.of_impl(block["inner"]["impl"], name, has_constants)

    def of_fields(self, owner: Json, shape: Json, name: str, scope: Scope) -> Iterator[Promise]:
        ids, (form, details) = field_ids(shape), tagged(shape)
        fields = self.crate.visible(ids)
        for field in fields:
            text = f"is a field of the type {scope.type(field['inner']['struct_field'])}"
            yield Promise(f"{name}.{field['name']}", f"{text}{listed(' of ', own(scope))}")
        has_private = None in ids or (isinstance(details, dict) and details["has_stripped_fields"])
        if has_private or "non_exhaustive" in owner["attrs"]:
            return
        yield Promise(name, f"can be written as a {form} literal")
        if len(fields) == len(ids):
            names = [field["name"] for field in fields]
            yield Promise(name, f"has exactly the fields ({', '.join(sorted(names))})")
            for kind, layout in map(tagged, owner["attrs"]):
                if kind == "repr":
                    yield Promise(name, f"has the layout {layout} of {names}")

    def of_variants(self, item: Json, name: str, scope: Scope) -> Iterator[Promise]:
        enum = item["inner"]["enum"]
        variants = self.crate.visible(enum["variants"])
        for variant in variants:
            path, it = f"{name}::{variant['name']}", variant["inner"]["variant"]
            yield Promise(path, f"is a {tagged(it['kind'])[0]} variant")
            if it["discriminant"]:
                yield Promise(path, f"has the value {it['discriminant']['value']}")
            yield from self.of_fields(variant, it["kind"], path, scope)
        if "non_exhaustive" not in item["attrs"]:
            names = sorted(self.crate.item(one)["name"] for one in enum["variants"])
            yield Promise(name, f"has exactly the variants ({', '.join(names)})")

    def of_trait(self, trait: Json, name: str, scope: Scope) -> Iterator[Promise]:
        supertraits = [one["trait_bound"] for one in trait["bounds"] if "trait_bound" in one]
        is_sealed = not all(self.crate.can_be_named(one["trait"]["id"]) for one in supertraits)
        yield Promise(name, f"has the bounds ({scope.bounds(trait['bounds'])})")
        if trait["is_dyn_compatible"]:
            yield Promise(name, "can be used with dyn")
        required = []
        for member in map(self.crate.item, trait["items"]):
            path, (kind, it) = f"{name}::{member['name']}", tagged(member["inner"])
            if not is_hidden(member):
                yield from self.of_member(member, path, scope)
            if not it[{"function": "has_body", "assoc_const": "value"}.get(kind, "type")]:
                required.append(member["name"])
            if kind == "function" and it["header"]["is_unsafe"] and not is_sealed:
                yield Promise(path, "is implemented as an unsafe fn")
        if not is_sealed:
            impl = "an unsafe impl" if trait["is_unsafe"] else "an impl"
            yield Promise(name, f"takes {impl} of exactly ({', '.join(sorted(required))})")

    def of_impl(self, block: Json, owner: str, has_constants: bool) -> Iterator[Promise]:
        trait = block["trait"]
        if block["blanket_impl"] or block["is_negative"]:
            return
        scope = Scope(self.crate).nested(in_order_of_use(block), "S")
        scope.meanings["Self"] = scope.type(block["for"])
        members = self.crate.visible(block["items"])
        if trait is None:
            for member in members:
                yield from self.of_member(member, f"{owner}::{member['name']}", scope)
            return
        short = self.crate.name(trait).split("::")[-1]
        # The derived PartialEq matters only to a constant that is used as a pattern.
        is_idle = short == "StructuralPartialEq" and not has_constants
        if short in UNUSABLE_TRAITS or is_idle or not self.crate.can_be_named(trait["id"]):
            return
        head = f"impl {scope.path(trait)} for {scope.meanings['Self']}"
        types = [
            f"{one['name']} = {scope.type(one['inner']['assoc_type']['type'])}"
            for one in sorted(members, key=lambda one: one["name"])
            if "assoc_type" in one["inner"]
        ]
        yield Promise(f"{owner} as {short}", f"has {head}{listed(' with ', types)}{scope.where()}")

    def of_member(self, item: Json, name: str, outer: Scope) -> Iterator[Promise]:
        """Those of a function, a constant, a static or a type alias, in a block or on its own."""
        kind, it = tagged(item["inner"])
        scope = outer.nested(it.get("generics") or {"params": [], "where_predicates": []}, "U")
        # The lifetimes of the block are numbered first, so that a signature shows which it uses.
        block = [outer.meanings["Self"]] if "Self" in outer.meanings else own(outer)
        place = listed("in ", block, " ")
        if kind == "function":
            inputs = it["sig"]["inputs"]
            has_self = bool(inputs) and inputs[0][0] == "self"
            call = scope.call([one for _, one in inputs], it["sig"]["output"], has_self)
            text = f"{keywords(it)}fn{scope.parameters(False)}{call}"
            if it["header"]["is_const"]:
                yield Promise(name, "is a const fn")
            if not it["header"]["is_unsafe"]:
                yield Promise(name, "is safe to call")
        elif kind == "assoc_type":
            text = f"type{scope.parameters(True)}: {scope.bounds(it['bounds'])}"
        elif kind == "type_alias":
            text = f"type{scope.parameters(True)} = {scope.type(it['type'])}"
        elif kind in ("constant", "assoc_const", "static"):
            scope.elided = "'static"
            text = f"{'a mutable' if it.get('is_mutable') else 'a'} {scope.type(it['type'])}"
        else:
            raise SystemExit(f"error: cannot tell what {name} promises, since it is a {kind}")
        yield Promise(name, f"{place}is {text}{scope.where()}")


def own(scope: Scope) -> list[str]:
    """The parameters of the type or the trait that a scope belongs to, if it has any."""
    parameters = scope.parameters(True) if scope.generics else ""
    return [f"Self{parameters}"] if parameters else []


def field_ids(shape: Json) -> list[int | None]:
    details = tagged(shape)[1]
    return details["fields"] if isinstance(details, dict) else details or []


def in_order_of_use(block: Json) -> Json:
    """The generics of an `impl` block, whose order of declaration no program can see."""
    head = repr([block["for"], block["trait"]])
    parameters = sorted(block["generics"]["params"], key=lambda one: head.find(repr(one["name"])))
    return {**block["generics"], "params": parameters}


def broken(release: Crate, checkout: Crate) -> dict[Promise, list[str]]:
    """Each promise of the release that is not kept, with what is new about its subject."""
    made = Promises(release, with_generated=False).of_paths()
    kept = Promises(checkout, with_generated=True).of_paths({one.subject for one in made})
    new = sorted(kept - made)
    return {
        lost: [one.text for one in new if one.subject == lost.subject]
        for lost in sorted(made - kept)
    }
