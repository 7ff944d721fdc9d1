#!/usr/bin/env python3
"""Compares the library with the committed ABI baseline, and the header with the library and the bindings."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HEADER = "include/byw_abi.h"
MPI_HEADER = "include/byw_mpi.h"
MPI_BASELINE = "packaging/abi/mpi_functions.txt"
BASELINE = "packaging/abi/functions.xml"
CONSTANTS = "packaging/abi/constants.txt"
FORTRAN = "bindings/fortran/src/byw_abi.f90"
FORTRAN_CONSTANTS = "bindings/fortran/src/byw_constants.f90"
FORTRAN_PARTS = [f"bindings/fortran/src/bywi_abi_{part}.f90" for part in ("problems", "surfaces")]
JULIA = "bindings/julia/src/abi.jl"
PYTHON = "bindings/python/byw/abi.py"
# Python's name for each type of C, with a star for an array. Any other is a POINTER.
PYTHON_TYPES = {
    "void": "None",
    "byw_status": "INT32",
    "int32_t": "INT32",
    "int64_t": "INT64",
    "double": "DOUBLE",
    "char*": "TEXT",
    "int32_t*": "INT32S",
    "int64_t*": "INT64S",
    "double*": "DOUBLES",
}
CONSTANT = r"(BYW_\w+) = (?:Int32\()?(\d+)"


def run(*command: str | Path) -> str:
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        sys.exit(f"{result.stdout}{result.stderr}{command[0]} failed")
    return result.stdout


def declarations(text: str, function: str) -> set[str]:
    """Each function with its number of arguments, and each constant with its value."""
    functions = {
        f"{name} with {0 if arguments in ('', 'void') else arguments.count(',') + 1} arguments"
        for name, arguments in re.findall(function + r"(byw_\w+)\(([^)]*)\)", text)
    }
    return functions | {f"{name} = {value}" for name, value in re.findall(CONSTANT, text)}


def header_code(root: Path, header: str = HEADER) -> str:
    return re.sub(r"/\*.*?\*/", "", (root / header).read_text(), flags=re.DOTALL)


def header_declarations(root: Path) -> set[str]:
    return declarations(header_code(root), r"BYW_API [\w *]+?")


def python_type(declaration: str) -> str:
    base = re.findall(r"\w+", declaration.replace("const ", ""))[0]
    return PYTHON_TYPES.get(base + "*" * (declaration.count("*") + declaration.count("[")), "POINTER")


def check_python(root: Path) -> list[str]:
    """ctypes takes any type on trust, so these are compared too. A fault gives the line to add."""
    header = header_code(root)
    wanted = [f"{name} = {value}" for name, value in re.findall(r"(BYW_\w+) = (-?\d+)", header)]
    for result, name, arguments in re.findall(r"BYW_API ([\w *]+?)(byw_\w+)\(([^)]*)\)", header):
        types = [result, *([] if arguments == "void" else arguments.split(","))]
        wanted.append(f'"{name}": [{", ".join(map(python_type, types))}],')
    # The formatter gives each item of a long list its own line.
    code = re.sub(r",?\n    \]", "]", re.sub(r"\n {8}", " ", (root / PYTHON).read_text())).replace("[ ", "[")
    lines = {line.strip() for line in code.splitlines()}
    return [f"Python lacks {line}" for line in wanted if line not in lines]


def check_bindings(root: Path) -> list[str]:
    fortran = "".join((root / file).read_text() for file in (FORTRAN, *FORTRAN_PARTS))
    fortran += (root / FORTRAN_CONSTANTS).read_text().replace("_MODULE_", "_")
    bindings = {
        "Fortran": declarations(fortran, "(?:function|subroutine) "),
        "Julia": declarations((root / JULIA).read_text(), r"(?m)^@abi "),
    }
    wanted = header_declarations(root)
    faults = [f"{language} lacks {item}" for language, found in bindings.items() for item in sorted(wanted - found)]
    return faults + check_python(root)


def mpi_prototypes(root: Path) -> list[str]:
    """Without the arguments' names. The types of MPI differ from one to the next, so abidw cannot describe these."""
    return [
        re.sub(r"\s*\w+([,)])", r"\1", line) for line in re.findall(r"BYW_API ([^;]*)", header_code(root, MPI_HEADER))
    ]


def check_mpi(root: Path) -> list[str]:
    """Fortran and Python need only the function that takes a Fortran handle."""
    prototypes = mpi_prototypes(root)
    released = (root / MPI_BASELINE).read_text().splitlines()
    faults = [f"{prototype} was changed or removed" for prototype in released if prototype not in prototypes]
    wanted = declarations(header_code(root, MPI_HEADER), r"BYW_API [\w *]+?")
    faults += [f"Julia lacks {item}" for item in wanted - declarations((root / JULIA).read_text(), r"(?m)^@abi ")]
    exported = set(re.findall(r"(byw_\w+);", (root / "packaging/byw_mpi.map").read_text()))
    strays = exported ^ {item.split()[0] for item in wanted}
    return faults + [f"{name} is in only one of {MPI_HEADER} and packaging/byw_mpi.map" for name in strays]


def build(root: Path) -> Path:
    folder = root / "build-abi"
    if not (folder / "build.ninja").exists():
        options = ["-Dfortran=disabled", "-Djulia=disabled", "-Dpython=disabled", "-Dwidest_loops=portable"]
        run("meson", "setup", folder, root, "--buildtype=debug", *options)
    run("ninja", "-C", folder, "libbyw.so.1")
    return folder / "libbyw.so.1"


def describe(root: Path, library: Path) -> str:
    """The exported functions and public types alone, with nothing of the machine or of the source's layout."""
    leave_out = ["corpus-path", "comp-dir-path", "show-locs", "architecture", "elf-needed"]
    flags = ["--exported-interfaces-only", "--drop-private-types", "--drop-undefined-syms", "--type-id-style", "hash"]
    text = run("abidw", "--headers-dir", root / "include", *flags, *(f"--no-{item}" for item in leave_out), library)
    return re.sub(r" path='[^']*/", " path='", text)


def fixed_constants(root: Path) -> set[str]:
    return {item for item in header_declarations(root) if " = " in item and "BYW_ABI_VERSION" not in item}


def check_library(root: Path) -> list[str]:
    library = build(root)
    exported = set(re.findall(r" [^A] (\S+)", run("nm", "--dynamic", "--defined-only", library)))
    wanted = {item.split()[0] for item in header_declarations(root) if " with " in item}
    versioned = {symbol.split("@")[0] for symbol in exported if "@@BYW_" in symbol}
    faults = [f"{name} is not exported with a version; add it to packaging/byw.map" for name in wanted - versioned]
    faults += [
        f"{symbol} is exported but not in the header" for symbol in exported if symbol.split("@")[0] not in wanted
    ]
    released = set((root / CONSTANTS).read_text().splitlines())
    faults += [f"{item} was changed or removed" for item in released - fixed_constants(root)]

    current = library.with_name("functions.xml")
    current.write_text(describe(root, library))
    difference = subprocess.run(
        ["abidiff", "--no-added-syms", root / BASELINE, current], capture_output=True, text=True, check=False
    )
    if difference.returncode != 0:
        faults.append(f"abidiff: {difference.stdout}{difference.stderr}")
    return faults


def update(root: Path) -> None:
    (root / BASELINE).write_text(describe(root, build(root)))
    (root / CONSTANTS).write_text("".join(f"{item}\n" for item in sorted(fixed_constants(root))))
    (root / MPI_BASELINE).write_text("".join(f"{prototype}\n" for prototype in mpi_prototypes(root)))


# Each breakage: the check, the files to edit, the old text and the new, and words that the check must answer with.
BREAKAGES: list[tuple[Callable[[Path], list[str]], list[str], str, str, str]] = [
    (check_bindings, [FORTRAN], "byw_solver_solve(", "other(", "Fortran lacks byw_solver_solve "),
    (check_bindings, [FORTRAN_CONSTANTS], "BYW_STOKES = 2", "BYW_STOKES = 3", "Fortran lacks BYW_STOKES"),
    (check_bindings, [JULIA], "@abi byw_version", "# @abi byw_version", "Julia lacks byw_version"),
    (check_bindings, [JULIA], "const BYW_PRESSURE", "const OTHER", "Julia lacks BYW_PRESSURE"),
    (check_bindings, [PYTHON], 'size": [INT64', 'size": [INT32', 'Python lacks "byw_quadrature_size"'),
    (check_bindings, [PYTHON], "BYW_INSIDE = -1", "BYW_INSIDE = 1", "Python lacks BYW_INSIDE"),
    (check_mpi, [MPI_HEADER], "int64_t communicator", "int32_t communicator", "int64_t) was changed"),
    (check_mpi, ["packaging/byw_mpi.map"], "byw_mpi_set_communicator;", "", "is in only one of"),
    (check_library, ["packaging/byw.map"], "byw_version;", "", "1 Removed"),
    (check_library, [HEADER, "src/abi/library.c"], "message(byw_status", "message(int64_t", "1 Changed"),
    (check_library, [HEADER], "BYW_MOBILITY = 7", "BYW_MOBILITY = 8", "BYW_MOBILITY = 7 was changed"),
]


def rewrite(path: Path, text: str) -> None:
    """A header keeps its date, so that only the source edited with it is compiled again."""
    before = path.stat()
    path.write_text(text)
    if path.suffix == ".h":
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def self_test(root: Path) -> list[str]:
    """Breaks a copy of the tree in each way, and reports the checks that stay silent."""
    silent = []
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder) / "byw"
        shutil.copytree(root, copy, ignore=shutil.ignore_patterns(".*", "build", "build-*"))
        for check, names, old, new, words in BREAKAGES:
            originals = {copy / name: (copy / name).read_text() for name in names}
            for path, text in originals.items():
                rewrite(path, text.replace(old, new))
            if any(words in fault for fault in check(copy)):
                print(f"caught: {words}")
            else:
                silent.append(f"no check noticed '{old}' becoming '{new}'")
            for path, text in originals.items():
                rewrite(path, text)
    return silent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    modes = parser.add_mutually_exclusive_group()
    modes.add_argument("--update", action="store_true", help="rewrite the baseline, after adding to the ABI")
    modes.add_argument("--self-test", action="store_true", help="show that each check can fail")
    arguments = parser.parse_args()
    if arguments.update:
        update(ROOT)
    faults = self_test(ROOT) if arguments.self_test else check_bindings(ROOT) + check_mpi(ROOT) + check_library(ROOT)
    if faults:
        sys.exit("\n".join(faults))
    print("The ABI checks hold.")


if __name__ == "__main__":
    main()
