#!/usr/bin/env python3
"""Checks the pages of the manual: their code stands in a file in examples/, their links lead on, and the files and the
names of code that they put between backquotes exist."""

import re
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FILES = {
    "c": ["*.c", "*.h"],
    "cpp": ["*.cpp"],
    "fortran": ["*.f90", "*.f"],
    "julia": ["*.jl"],
    "python": ["*.py"],
    "cmake": ["CMakeLists.txt"],
    "meson": ["meson.build"],
    "toml": ["*.toml"],
}
SOURCE_FOLDERS = (".ci", "bench", "bindings", "docs", "examples", "include", "packaging", "scripts", "src", "tests")
SOURCE_FILE = r"[\w./*-]*[\w*]\.(?:c|h|cpp|f|f90|jl|py|md|build)"
# What the pages name that belongs to other software, to the reader, or to a build.
FOREIGN = {"CMAKE_PREFIX_PATH", "lib/", "lib/pkgconfig/", "lib/cmake/byw/", "share/byw/julia/", "include/byw/gcc-12/"}
FOREIGN |= {"MPIPreferences.use_system_binary"}


@cache
def project_paths() -> list[Path]:
    return [*ROOT.iterdir(), *(path for folder in SOURCE_FOLDERS for path in (ROOT / folder).rglob("*"))]


def paths_named(name: str) -> list[Path]:
    """A page may leave out the leading folders, and may name a program by its source or by its place in build/."""
    name = re.sub(r"^(\.\./|build/)+|/$", "", name)
    spellings = (name, f"{name}.c", re.sub(r"_(f90|f|c)$", r".\1", name))
    return [path for path in project_paths() if any(path.match(spelling) for spelling in spellings)]


@cache
def names_in(path: Path) -> frozenset[str]:
    """A name that is left only in a comment of a C file does not count, and neither does one in this script."""
    if not path.is_file() or path.suffix in (".md", ".png", ".svg", ".pyc") or path == Path(__file__).resolve():
        return frozenset()
    text = path.read_text(errors="replace")
    if path.suffix in (".c", ".h"):
        text = re.sub(r"/\*.*?\*/", "", text, flags=re.DOTALL)
    return frozenset([path.stem, *re.findall(r"\w+", text)])


@cache
def project_names() -> frozenset[str]:
    return frozenset(name for path in project_paths() for name in names_in(path))


def is_path(word: str) -> bool:
    """Placeholders, such as kernel/NAME_loops.c, and the products of a build are not looked for."""
    if re.search(r"[A-Z]{3}.*\.(?!md)|libbyw", word):
        return False
    in_project = word.removeprefix("build/").startswith(tuple(f"{folder}/" for folder in SOURCE_FOLDERS))
    return in_project or bool(re.fullmatch(rf"{SOURCE_FILE}|(?!build)[a-z_/]+/", word))


def missing_names(prose: str) -> list[str]:
    faults = []
    words = {word for span in re.findall(r"`([^`]+)`", prose) for word in re.findall(r"[\w./*-]+", span)}
    for word in sorted(words - FOREIGN):
        if is_path(word):
            faults += [] if paths_named(word) else [f"there is no file or folder {word}"]
        elif "/" not in word:
            names = re.findall(r"(?<![\w*-])[A-Za-z]\w*_\w*[A-Za-z0-9]\b(?!\*)", word)
            faults += [f"the code has no name {name}" for name in names if name not in project_names()]
    # "`a` and `b` in `file.c`", or the same as two cells of a table, also says where the names are.
    for names, file in re.findall(rf"((?:`\w+`(?:,\s|\sand\s)?)+)\s(?:in|\|)\s`({SOURCE_FILE})`", prose):
        held = {name for path in paths_named(file) for name in names_in(path)}
        faults += [f"{file} has no name {name}" for name in re.findall(r"`(\w+)`", names) if held and name not in held]
    return faults


def without_layout(code: str) -> str:
    return "\n" + "".join(f"{line.strip()}\n" for line in code.splitlines() if line.strip())


def faults_of(page: Path) -> list[str]:
    text = page.read_text()
    faults = []
    for language, code in re.findall(r"^ *```(\w*)\n(.*?)^ *```$", text, flags=re.DOTALL | re.MULTILINE):
        examples = [path for pattern in FILES.get(language, []) for path in (ROOT / "examples").rglob(pattern)]
        if language in FILES and not any(without_layout(code) in without_layout(p.read_text()) for p in examples):
            faults.append(f"no file in examples/ holds the {language} block that starts: {code.splitlines()[0]}")
    prose = re.sub(r"```.*?```|`[^`]*`", "", text, flags=re.DOTALL)
    links = re.findall(r"\]\(([^):#]+)(?:#[^)]*)?\)", prose)
    faults += [f"the link to {link} leads nowhere" for link in links if not (page.parent / link).exists()]
    faults += missing_names(re.sub(r"```.*?```", "", text, flags=re.DOTALL))
    commands = " ".join(re.findall(r"```sh\n(.*?)```", text, flags=re.DOTALL))
    programs = re.findall(r"(?<![\w/])(?:build/)?(?:bench|scripts|examples|tests)/[\w./-]+", commands)
    faults += [f"a command names {program}, which does not exist" for program in programs if not paths_named(program)]
    return [f"{page.relative_to(ROOT)}: {fault}" for fault in faults]


def main() -> None:
    pages = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])
    faults = [fault for page in pages for fault in faults_of(page)]
    if faults:
        sys.exit("\n".join(faults))
    print(f"The code, links and names of {len(pages)} pages hold.")


if __name__ == "__main__":
    main()
