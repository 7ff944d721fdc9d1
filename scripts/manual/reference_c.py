"""The reference of C, from the header's declarations and comments."""

import re

from manual import ROOT
from manual.entries import as_markdown, entry, require_all

COMMENT = r"/\*(?:(?!\*/).)*\*/"
DECLARATION = rf"(?:BYW_API|typedef|enum)\b(?:{COMMENT}|[^;])*;(?: +{COMMENT})?"


def prose(comment: str) -> str:
    text = re.sub(r"^ *\* ?", "", comment[2:-2].strip(), flags=re.MULTILINE)
    # Indented lines are formulas or lists, laid out by hand.
    parts = re.split(r"((?:^ +\S.*\n?)+)", text, flags=re.MULTILINE)
    return "".join(f"\n```text\n{p.rstrip()}\n```\n\n" if i % 2 else as_markdown(p) for i, p in enumerate(parts))


def name_of(declaration: str) -> str:
    code = re.sub(COMMENT, "", declaration, flags=re.DOTALL)
    if code.startswith("enum"):
        constants = re.findall(r"BYW_\w+", code)
        return ", ".join(constants if len(constants) <= 3 else [constants[0], "…"])
    return str(re.findall(r"(byw_\w+)[(;)]", code)[0])


def without_export_mark(code: str) -> str:
    """Continued lines move left with the first, so that the arguments stay aligned."""
    return re.sub(r"^BYW_API [^;]*", lambda found: re.sub(r"(?m)^(BYW_API | {8})", "", found[0]), code, flags=re.M)


def entries(body: str) -> str:
    text = ""
    described = set()
    # A comment describes all the declarations that follow it without a blank line.
    group = rf"^({COMMENT})?\n?((?:^{DECLARATION}\n)*)"
    for comment, code in re.findall(group, body, flags=re.DOTALL | re.MULTILINE):
        if comment.startswith("/* ----"):
            title, _, rest = re.sub(r"^\d\. |\s*----", "", comment[7:-2].strip()).partition(". ")
            text += f"## {title}\n\n{prose(f'/*{rest}*/')}\n\n"
            comment = ""
        names = [name_of(declaration) for declaration in re.findall(DECLARATION, code, flags=re.DOTALL)]
        if names:
            text += entry(3, "`, `".join(names), "c", without_export_mark(code), prose(comment))
        elif comment:
            text += f"{prose(comment)}\n\n"
        described |= set(re.findall(r"\w+", code))
    declared = re.findall(r"\b(byw_\w+(?=\()|BYW_\w+(?= =))", re.sub(COMMENT, "", body, flags=re.DOTALL))
    require_all("C", set(declared), described)
    return text


def page() -> str:
    opening, body = (ROOT / "include/byw_abi.h").read_text().split("#ifndef BYW_ABI_H", maxsplit=1)
    text = f"# C reference\n\nFrom [`byw_abi.h`](../include/byw_abi.h).\n\n{prose(opening.strip())}\n\n"
    text += entries(body[body.index("/* ----") :])
    opening, body = (ROOT / "include/byw_mpi.h").read_text().split("#ifndef BYW_MPI_H", maxsplit=1)
    text += f"## MPI\n\nFrom [`byw_mpi.h`](../include/byw_mpi.h).\n\n{prose(opening.strip())}\n\n"
    return text + entries(body)
