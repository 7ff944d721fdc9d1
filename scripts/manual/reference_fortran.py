"""The reference of Fortran: what the module byw passes on, with the `!>` comments."""

import re
from dataclasses import dataclass

from manual import ROOT
from manual.entries import as_markdown, entry, require_all

FOLDER = ROOT / "bindings/fortran/src"
# In the order of use. The other modules follow.
FIRST_MODULES = ("bywi_surfaces", "bywi_solutions", "bywi_problems", "bywi_quadratures", "bywi_potentials")
COMMENT = r"((?:^ *!>[^\n]*\n)*)"


@dataclass(frozen=True)
class Procedure:
    interface: str
    description: str


def prose(comment: str) -> str:
    return as_markdown(re.sub(r"(?m)^ *!> ?", "", comment))


def names_in(listing: str) -> list[str]:
    return [name.strip() for name in re.sub(r"&\s*", "", listing).split(",")]


def procedure(source: str, name: str, shown_as: str) -> Procedure | None:
    """Its first line and the declarations of its arguments and result."""
    head = rf"^( *)((?!end)[\w() ]*?\b(?:subroutine|function) {name}\((?:[^\n]*&\n)*[^\n]*)\n"
    found = re.search(rf"{COMMENT}{head}(.*?)^ *end \w+ {name}$", source, flags=re.DOTALL | re.MULTILINE)
    if not found:
        return None
    comment, indent, first, body = found.groups()
    arguments = {name, *re.findall(r"\w+", first.split(f" {name}(", maxsplit=1)[1])}
    lines = [re.sub(r"&\n *", "&\n        ", first.replace(f" {name}(", f" {shown_as}("))]
    for line in re.findall(rf"(?m)^{indent}    (\w(?:.*&\n)*.*::(?:.*&\n)*.*)", body):
        if re.findall(r"\w+", line.split("::")[1])[0] in arguments:
            lines.append("    " + line.replace(f"\n{indent}", "\n"))
    return Procedure("\n".join(lines), prose(comment))


def place_of(source: str, name: str) -> int:
    """Entries keep the order of the source, since a comment may refer to the one before it."""
    found = re.search(rf"(?m)^ *end \w+ {name}$", source)
    return found.start() if found else len(source)


def procedures_entry(level: int, title: str, source: str, name: str, specifics: list[str]) -> str:
    found = {specific: procedure(source, specific, name) for specific in specifics}
    require_all("Fortran", set(specifics), {specific for specific in specifics if found[specific]})
    forms = [form for form in found.values() if form]
    interfaces = "\n\n".join(form.interface for form in forms)
    return entry(level, title, "fortran", interfaces, "\n".join(form.description for form in forms))


def bound_procedures(source: str, type_name: str, body: str) -> str:
    bound = {}
    for attributes, listing in re.findall(r"(?m)^ *((?:procedure|generic)[\w, ]*):: ((?:.*&\n)*.*)", body):
        if "private" in attributes:
            continue
        for binding in [listing] if attributes.startswith("generic") else names_in(listing):
            name, _, specifics = binding.partition(" => ")
            bound[name] = names_in(specifics or name)
    names = sorted(bound, key=lambda name: place_of(source, bound[name][0]))
    return "".join(procedures_entry(3, f"{type_name}%{name}", source, name, bound[name]) for name in names)


def type_entries(source: str, name: str, title: str) -> str | None:
    pattern = rf"{COMMENT}^ *type(?:, extends\((\w+)\))? :: {name}\n(.*?)^ *end type"
    found = re.search(pattern, source, flags=re.DOTALL | re.MULTILINE)
    if not found:
        return None
    comment, parent, body = found.groups()
    inherited = f"\nIt also has the procedures of `{parent}`." if parent else ""
    return entry(2, title, "fortran", "", prose(comment) + inherited) + bound_procedures(source, title, body)


def public_entries(source: str, name: str) -> str:
    if as_type := type_entries(source, name, name):
        return as_type
    generic = re.search(rf"(?m)^ *interface {name}\n *(?:module )?procedure(?: ::)? ((?:.*&\n)*.*)", source)
    return procedures_entry(2, name, source, name, names_in(generic[1]) if generic else [name])


def page() -> str:
    module = (FOLDER / "byw.f90").read_text()
    text = "# Fortran reference\n\nWhat `use byw` and `use byw_mpi` give. [The manual](../docs/fortran.md) has "
    text += "the rules that all procedures share. The constants, and the functions of `byw_abi`, are "
    text += "[those of C](c.md).\n\n"
    listings = dict(re.findall(r"(?m)^    use (\w+), only: ((?:.*&\n)*.*)", module))
    for used in dict.fromkeys([*FIRST_MODULES, *listings]):
        source = (FOLDER / f"{used}.f90").read_text()
        names = sorted(names_in(listings[used]), key=lambda name: place_of(source, name))
        text += "".join(public_entries(source, name) for name in names)
    text += "".join(public_entries(module, name) for name in re.findall(r"(?m)^    end \w+ (\w+)", module))
    text += public_entries((FOLDER.parent / "mpi/byw_mpi.f90").read_text(), "byw_mpi_set_communicator")
    return text + (type_entries((FOLDER / "bywi_handles.f90").read_text(), "handle", "handle") or "")
