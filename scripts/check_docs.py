#!/usr/bin/env python3
"""Checks that the code shown in the README and docs/ stands in a file in examples/, and that their links lead on."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FILES = {
    "c": ["*.c", "*.h"],
    "cpp": ["*.cpp"],
    "fortran": ["*.f90", "*.f"],
    "julia": ["*.jl"],
    "cmake": ["CMakeLists.txt"],
    "meson": ["meson.build"],
    "toml": ["*.toml"],
}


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
    return [f"{page.relative_to(ROOT)}: {fault}" for fault in faults]


def main() -> None:
    pages = [*ROOT.glob("README.md"), *sorted(ROOT.glob("docs/*.md"))]
    faults = [fault for page in pages for fault in faults_of(page)]
    if faults:
        sys.exit("\n".join(faults))
    print(f"The code and links of {len(pages)} pages hold.")


if __name__ == "__main__":
    main()
