"""Compares the bindings with a set of C headers, then proves that it would see a difference.

Usage: compare.py INCLUDE_FOLDER CRATE [PLATFORM], where CRATE depends on vulkane and VK_XML_PATH
names the registry of those headers. scripts/check-abi sets both up. With a PLATFORM, Cargo must be
set to build for it, and the C probe goes through PLATFORM-cc and PLATFORM-run, as in
scripts/check-platforms. The declarations are always read with this machine's compiler.
"""

from __future__ import annotations

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import headers
from probes import Probes

# Each fault: a declaration, a pattern in the headers, its replacement, and what must be reported.
Fault = tuple[str, str, str, str]
WRONG_NUMBERS: list[Fault] = [
    ("VkExtent3D", r"uint32_t +depth;\n}", "}", "size of VkExtent3D"),
    ("VkOffset2D", r"x;(\s+int32_t +)y;", r"y;\1x;", "offset of VkOffset2D.y"),
    ("VkBufferCopy", r"^", "#pragma pack(2)\n", "alignment of VkBufferCopy"),
    ("VkResult", r"VK_TIMEOUT = 2", "VK_TIMEOUT = -2", "value of VK_TIMEOUT"),
    ("VK_WHOLE_SIZE", r"~0ULL", "~0U", "value of VK_WHOLE_SIZE"),
    ("VK_LOD_CLAMP_NONE", r"1000\.0F", "1000.5F", "value of VK_LOD_CLAMP_NONE"),
    ("VK_KHR_SURFACE_EXTENSION_NAME", r'_surface"', '_face"', "value of VK_KHR_SURFACE_"),
    ("VkAccelerationStructureInstanceKHR", r"Index:24", "Index:23", "bits set by VkAcc"),
    ("VkAccelerationStructureInstanceKHR", r"mask:8", "mask:7", "bits read by VkAcc"),
]
WRONG_DECLARATIONS: list[Fault] = [
    ("VkPlanted", r"typedef struct VkRect2D ", r"typedef int VkPlanted; \g<0>", "`VkPlanted`"),
    ("VkViewport", r"float( +minDepth;)", r"int32_t\1", "found `&f32`"),
    ("vkCmdSetLineWidth", r"float( +lineWidth\))", r"double\1", "::vkCmdSetLineWidth"),
]


def run_c(source: str, include: Path, crate: Path, platform: str | None) -> str:
    """What a C program prints."""
    compiler, runner = (f"{platform}-cc", [f"{platform}-run"]) if platform else ("cc", [])
    # MinGW would add this extension, and the others do not mind it.
    program = str(crate / "probe.exe")
    compile_c = [*headers.compiler(include, compiler), "-", "-o", program]
    subprocess.run(compile_c, input=source, check=True, text=True)
    return subprocess.run([*runner, program], check=True, stdout=subprocess.PIPE, text=True).stdout


def differences(
    include: Path, crate: Path, platform: str | None, only: set[str] | None
) -> tuple[Probes, list[str]]:
    """Every difference, or else the Rust compiler's errors."""
    probes = Probes(headers.read(include), only)
    source = probes.rust()
    (crate / "src/bin/abi.rs").write_text(source)
    cargo = ["cargo", "run", "--quiet", "--message-format=short", "--bin", "abi"]
    ours = subprocess.run(cargo, cwd=crate, capture_output=True, text=True)
    if ours.returncode != 0:
        lines = source.splitlines()
        found = re.findall(r"abi\.rs:(\d+):\d+: (error.*)", ours.stderr)
        errors = [f"{error}, in: {lines[int(line) - 1]}" for line, error in found]
        return probes, errors or [f"the Rust probe failed: {ours.stderr}"]

    theirs = run_c(probes.c(), include, crate, platform)
    rows = zip(probes.labels(), theirs.splitlines(), ours.stdout.splitlines(), strict=True)
    return probes, [f"{label}: {c} in C, {rust} in Rust" for label, c, rust in rows if c != rust]


def check_that_it_sees(
    faults: list[Fault], include: Path, crate: Path, platform: str | None
) -> None:
    with tempfile.TemporaryDirectory() as folder:
        planted = shutil.copytree(include, Path(folder, "c"), ignore=shutil.ignore_patterns("*pp*"))
        core = planted / "vulkan/vulkan_core.h"
        text = core.read_text()
        for _, pattern, replacement, _ in faults:
            text = re.sub(pattern, replacement, text)
        core.write_text(text)
        _, seen = differences(planted, crate, platform, {fault[0] for fault in faults})
    for name, _, _, report in faults:
        if not any(report in line for line in seen):
            raise SystemExit(f"error: a fault planted in {name} went unseen among {seen}")


def main() -> None:
    include, crate = map(Path, sys.argv[1:3])
    platform = sys.argv[3] if len(sys.argv) > 3 else None
    probes, found = differences(include, crate, platform, None)
    if found:
        raise SystemExit("\n".join([*found[:40], f"error: {len(found)} differences"]))
    for faults in (WRONG_NUMBERS, WRONG_DECLARATIONS):
        check_that_it_sees(faults, include, crate, platform)
    read = probes.headers
    print(
        f"header {read.constants['VK_HEADER_VERSION']}{f' on {platform}' if platform else ''}:"
        f" 0 differences in {len(probes.labels())}"
        f" figures, of {len(read.records)} structs and unions,"
        f" {sum(map(len, read.enumerants.values()))} enumerants and {len(read.constants)} constants;"
        f" {len(read.commands)} commands match;"
        f" {len(WRONG_NUMBERS + WRONG_DECLARATIONS)} planted faults were seen"
    )


if __name__ == "__main__":
    main()
