"""Reads the declarations in Vulkan's C headers. It shares nothing with the generator.

Every statement and macro must be understood, so that none can escape the comparison.
"""

from __future__ import annotations

import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

# What only C needs: include guards, handle machinery, and the values that widen an enum.
ONLY_FOR_C = re.compile(
    r"VKAPI_\w+|VK_DEFINE_\w*HANDLE|VK_USE_64_BIT_PTR_DEFINES|VK_NULL_HANDLE|\w+_H_"
    r"|\w+_MAX_ENUM(_[A-Z]+)?"
)
# `#define VK_KHR_surface 1` and `#define VK_VERSION_1_1 1`, which are there for `#ifdef`.
GUARD = re.compile(r"\w*[a-z]\w*|VK_(\w+_)?VERSION_\d+_\d+")


@dataclass(frozen=True)
class Variable:
    name: str
    type: str
    """As in `const char* const*`."""
    bounds: list[str]
    is_bit_field: bool


@dataclass(frozen=True)
class Function:
    returns: str
    parameters: list[Variable]


@dataclass
class Headers:
    records: dict[str, list[Variable]] = field(default_factory=dict)
    enumerants: dict[str, list[str]] = field(default_factory=dict)
    typedefs: dict[str, str] = field(default_factory=dict)
    handles: list[str] = field(default_factory=list)
    opaque: list[str] = field(default_factory=list)
    function_pointers: dict[str, Function] = field(default_factory=dict)
    commands: dict[str, Function] = field(default_factory=dict)
    constants: dict[str, str] = field(default_factory=dict)
    macros: dict[str, int] = field(default_factory=dict)
    """The number of parameters of each."""


def compiler(include: Path, program: str = "cc") -> list[str]:
    """The command that compiles C after every Vulkan header in `include`."""
    files = [Path(__file__).with_name("platform.h"), include / "vulkan/vulkan_core.h"]
    files += sorted(include.glob("vk_video/*.h")) + sorted(include.glob("vulkan/vulkan_*.h"))
    includes = [word for file in files for word in ("-include", str(file))]
    return [program, "-w", "-DVK_ENABLE_BETA_EXTENSIONS", "-I", str(include), *includes, "-x", "c"]


def read(include: Path) -> Headers:
    command = [*compiler(include), "-E", "-dD", "/dev/null"]
    text = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    headers, code, is_vulkan = Headers(), [], False
    for line in text.splitlines():
        if marker := re.match(r'# \d+ "(.*)"', line):
            is_vulkan = Path(marker[1]).parent.name in ("vulkan", "vk_video")
        elif is_vulkan and line.startswith("#define"):
            add_macro(headers, line)
        elif is_vulkan and not line.startswith("#"):
            code.append(line)
    for statement in re.findall(r"(?:[^;{]|\{[^}]*\})+", " ".join(code)):
        if statement.strip():
            add_statement(headers, " ".join(statement.split()))
    return headers


def must_match(pattern: str, text: str) -> re.Match[str]:
    found = re.fullmatch(pattern, text.strip())
    if found is None:
        raise SystemExit(f"error: cannot read this part of the headers: {text}")
    return found


def add_macro(headers: Headers, line: str) -> None:
    name, parameters, body = must_match(r"#define (\w+)(\([^)]*\))? ?(.*)", line).groups()
    if ONLY_FOR_C.fullmatch(name) or body == "1" and GUARD.fullmatch(name):
        return
    if parameters:
        headers.macros[name] = parameters.count(",") + 1
    else:
        headers.constants[name] = body


def add_statement(headers: Headers, text: str) -> None:
    if found := re.fullmatch(r"typedef (?:struct|union) \w+ \{(.*);\s*\} (\w+)", text):
        headers.records[found[2]] = [variable(member) for member in found[1].split(";")]
    elif found := re.fullmatch(r"typedef enum \w+ \{(.*)\} (\w+)", text):
        names = [must_match(r"(\w+) = .*", value)[1] for value in found[1].split(",")]
        headers.enumerants[found[2]] = [name for name in names if not ONLY_FOR_C.fullmatch(name)]
    elif found := re.fullmatch(r"static const (\w+) (\w+) = \w+", text):
        headers.enumerants.setdefault(found[1], []).append(found[2])
    elif found := re.fullmatch(r"typedef struct (\w+)_T ?\* ?\1", text):
        headers.handles.append(found[1])
    elif found := re.fullmatch(r"(?:struct|typedef void|typedef struct \w+) (\w+)", text):
        headers.opaque.append(found[1])
    elif found := re.fullmatch(r"typedef (.*?) ?\( ?\*(\w+)\) ?\((.*)\)", text):
        headers.function_pointers[found[2]] = function(found[1], found[3])
    elif found := re.fullmatch(r"typedef (.*) (\w+)", text):
        headers.typedefs[found[2]] = found[1]
    else:
        returns, name, parameters = must_match(r"(.*) (\w+)\((.*)\)", text).groups()
        headers.commands[name] = function(returns, parameters)


def variable(text: str) -> Variable:
    found = must_match(r"(.*?[ *])(\w+)((?:\[\w+\])*)( ?: ?\d+)?", text)
    return Variable(found[2], found[1].strip(), re.findall(r"\w+", found[3]), bool(found[4]))


def function(returns: str, parameters: str) -> Function:
    listed = [] if parameters.strip() == "void" else parameters.split(",")
    return Function(returns, [variable(parameter) for parameter in listed])
