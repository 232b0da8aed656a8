"""Writes a C program and a Rust program that should print the same, line for line.

The Rust one also spells out the type of every member, value and function as the headers give
it, so it does not compile if a name is missing from the bindings or has another type.
"""

from __future__ import annotations

import re
from pathlib import Path

from headers import Function, Headers, Variable

SCALARS = {"void": "c_void", "char": "c_char", "int": "i32", "size_t": "usize"}
SCALARS |= {"float": "f32", "double": "f64"}


class Probes:
    """Probes for all that `headers` declare, or only for the names in `only`."""

    def __init__(self, headers: Headers, only: set[str] | None = None) -> None:
        self.headers = headers
        self.numbers: list[tuple[str, str, str]] = []
        """A label, a constant expression in C, and one in Rust."""
        self.statements: list[tuple[str, str, str]] = []
        """A label, and a statement in each language that prints a line."""
        self.type_checks: list[str] = []
        for names, add in [
            (headers.records, self.add_record),
            (headers.enumerants, self.add_enumeration),
            (headers.typedefs, self.add_typedef),
            (headers.handles, self.add_handle),
            (headers.opaque, self.add_opaque),
            (headers.function_pointers, self.add_function_pointer),
            (headers.commands, self.add_command),
            (headers.constants, self.add_constant),
            (headers.macros, self.add_macro),
        ]:
            for name in names:
                if only is None or name in only:
                    add(name)

    def labels(self) -> list[str]:
        return [label for label, _, _ in self.numbers + self.statements]

    def c(self) -> str:
        numbers = ",\n".join(f"NUMBER({c})" for _, c, _ in self.numbers)
        statements = "\n".join(c for _, c, _ in self.statements)
        return template("probe.c").replace("/*NUMBERS*/", numbers).replace("/*MAIN*/", statements)

    def rust(self) -> str:
        numbers = ",\n".join(f"{rust} as i128" for _, _, rust in self.numbers)
        statements = "\n".join(rust for _, _, rust in self.statements)
        text = template("probe.rs").replace("/*NUMBERS*/", numbers).replace("/*MAIN*/", statements)
        return text + "\n".join(f"fn check_{n}{check}" for n, check in enumerate(self.type_checks))

    def add_layout(self, name: str) -> None:
        self.numbers.append((f"size of {name}", f"sizeof({name})", f"size_of::<{name}>()"))
        self.numbers.append((f"alignment of {name}", f"_Alignof({name})", f"align_of::<{name}>()"))

    def add_record(self, name: str) -> None:
        self.add_layout(name)
        checks = []
        for member in self.headers.records[name]:
            c, rust, of = member.name, f"r#{member.name}", self.member_type(member)
            if member.is_bit_field:
                checks.append(f"let _: {of} = s.{rust}();")
                setter = f"SET_BITS({name}, {c});", f"set_bits({name}::set_{c});"
                getter = f"GET_BITS({name}, {c});", f"get_bits({name}::{rust});"
                self.statements.append((f"bits set by {name}.{c}", *setter))
                self.statements.append((f"bits read by {name}.{c}", *getter))
            else:
                checks.append(f"let _: &{of} = &s.{rust};")
                offsets = f"offsetof({name}, {c})", f"offset_of!({name}, {rust})"
                self.numbers.append((f"offset of {name}.{c}", *offsets))
        self.type_checks.append(f"(s: {name}) {{ unsafe {{\n" + "\n".join(checks) + "\n} }")

    def add_enumeration(self, name: str) -> None:
        self.add_layout(name)
        values = self.headers.enumerants[name]
        self.numbers += [(f"value of {value}", value, f"{value}.0") for value in values]
        self.type_checks.append(f"() {{ let _: &[{name}] = &[\n" + ",\n".join(values) + "\n]; }")

    def add_typedef(self, name: str) -> None:
        self.add_layout(name)
        target = self.headers.typedefs[name]
        # A flags type is an integer in C, and a type of its own in Rust.
        if target not in ("VkFlags", "VkFlags64"):
            self.type_checks.append(f"(x: {name}) -> {self.rust_type(target)} {{ x }}")

    def add_handle(self, name: str) -> None:
        self.add_layout(name)
        self.statements.append((f"null {name}", f"NULL_HANDLE({name});", f"null({name}::NULL);"))

    def add_opaque(self, name: str) -> None:
        self.type_checks.append(f"(_: *const {name}) {{}}")

    def add_function_pointer(self, name: str) -> None:
        signature = self.signature(self.headers.function_pointers[name], [])
        self.type_checks.append(f'(f: {name}) -> unsafe extern "system" fn{signature} {{ f }}')

    def add_command(self, name: str) -> None:
        command = self.headers.commands[name]
        first = command.parameters[0].type
        if name == "vkGetInstanceProcAddr" or first not in self.headers.handles:
            table = "EntryDispatch"
        elif name == "vkGetDeviceProcAddr" or first in ("VkInstance", "VkPhysicalDevice"):
            table = "InstanceDispatch"
        else:
            table = "DeviceDispatch"
        signature = self.signature(command, [f"&{table}"])
        self.type_checks.append(f"() -> unsafe fn{signature} {{ {table}::{name} }}")

    def add_constant(self, name: str) -> None:
        body, label = name, f"value of {name}"
        while body in self.headers.constants:
            body = self.headers.constants[body]
        if body.startswith('"'):
            self.statements.append((label, f"puts({name});", f"text({name});"))
        elif "." in body:
            self.statements.append((label, f"real({name});", f"real({name});"))
        else:
            self.numbers.append((label, name, name))

    def add_macro(self, name: str) -> None:
        count = self.headers.macros[name]
        call = f"{name}({', '.join(['0xB3A5C6D7'] if count == 1 else '5379'[:count])})"
        self.numbers.append((f"value of {call}", call, call))

    def rust_type(self, c_type: str) -> str:
        base, *pointers = c_type.split("*")
        name = base.replace("const ", "").replace("struct ", "").strip()
        if integer := re.fullmatch(r"(u?)int(\d+)_t", name):
            rust = (integer[1] or "i") + integer[2]
        elif name in self.headers.function_pointers:
            rust = f"Option<{name}>"
        elif "struct " in base and name not in self.headers.records:
            rust = "c_void"
        else:
            rust = SCALARS.get(name, name)
        for pointee in [base, *pointers][:-1]:
            rust = f"*{'const' if 'const' in pointee.split() else 'mut'} {rust}"
        return rust

    def member_type(self, member: Variable) -> str:
        rust = self.rust_type(member.type)
        for bound in reversed(member.bounds):
            rust = f"[{rust}; {bound.removesuffix('U')} as usize]"
        return rust

    def signature(self, of: Function, receiver: list[str]) -> str:
        types = [self.rust_type(p.type + "*" if p.bounds else p.type) for p in of.parameters]
        returns = "" if of.returns == "void" else f" -> {self.rust_type(of.returns)}"
        return f"({', '.join(receiver + types)}){returns}"


def template(name: str) -> str:
    return Path(__file__).with_name(name).read_text()
