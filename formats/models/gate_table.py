"""Fault trees as tables, one gate to a row."""

import re

from ...systems.errors import InputError
from ..decoding import plain_width
from ..spreadsheet import Layout, Row, Sheet
from .trees import DYNAMIC_GATES, FaultTree, Formula, dynamic_gate_error

GATE_TABLE = Layout(
    "a gate table",
    {
        "gate": ("gate", "gatename", "gateid", "gates", "name", "id", "event"),
        "operator": ("operator", "gatetype", "logic", "operation", "op", "type"),
        "inputs": ("inputs", "input", "children", "child", "arguments"),
        "k": ("k", "min", "threshold"),
    },
    (("gate",), ("operator",), ("inputs",)),
    spreads="inputs",
)

_SEPARATOR = r"[,;|\n\t，；、]"
_NO_EVENT = re.compile(r"(?i:true|false)|(NOT |not\(|NOT\(|[~!¬]).*")
_PLAIN = ("and", "or", "not", "nand", "nor", "xor", "null")
_BASIC = ("basic", "basicevent", "be", "event", "undeveloped")
_VOTING = re.compile(r"(?:atleast|voting|vote?|>=|≥|koon|kofn|k/n|koutofn)?(\d{1,9})?(?:(/|oo|of|outof)(\d{1,9}))?")


def read_gate_table(table: Sheet, name: str) -> FaultTree:
    """The tree in which every input without a row of its own is a basic event."""
    tree = FaultTree(name)
    rows: dict[str, Row] = {}
    # Names may hold spaces, unless nothing else separates the inputs.
    separator = _SEPARATOR if any(re.search(_SEPARATOR, row.cells.get("inputs", "")) for row in table.rows) else r"\s"
    for row in table.rows:
        for column in ("gate", "operator"):
            if column not in row.cells:
                raise InputError(f"{row.place} has no {column}; fill it in, or remove the row")
        gate = row.cells["gate"]
        if gate in rows:
            raise InputError(f"{row.place}: gate {gate} is defined twice; list all its inputs in one row")
        rows[gate] = row
        listed = re.sub(r"\A[\[{(]([^()]*)[)}\]]\Z", r"\1", row.cells.get("inputs", ""))
        inputs = tuple(filter(None, (part.strip().strip("'\"“”‘’") for part in re.split(separator, listed))))
        first, *further = listed.split("\n")
        if (
            further
            and re.search(r"[,;|]\s*\S", first)
            and any(" " in cell and not re.search(_SEPARATOR, cell) for cell in further)
        ):
            tree.warnings.append(f"{row.place}: {further[-1]!r} is read as an input; give a column of notes a heading")
        operator = re.sub(r"[\s_()-]", "", plain_width(row.cells["operator"]).casefold()).removesuffix("gate")
        if inputs or operator not in _BASIC:
            tree.formulas[gate] = _formula(row, operator, inputs, tree.warnings)
    _check_basic_events(tree, rows)
    return tree


def _formula(row: Row, operator: str, inputs: tuple[str, ...], warnings: list[str]) -> Formula:
    gate, written = row.cells["gate"], row.cells["operator"]
    k = row.cells.get("k", "")
    if operator in ("and", "or") and k.isdecimal() and k not in ("0", "1" if operator == "or" else str(len(inputs))):
        raise InputError(f"{row.place}: gate {gate} is {written}, but its k is {k}; write VOTE, or leave k blank")
    if operator in _PLAIN:
        return Formula(operator, inputs, gate)
    if operator in DYNAMIC_GATES:
        raise dynamic_gate_error(row.place, gate, written)
    voting = _VOTING.fullmatch(operator)
    # With its hyphen dropped, 2-3 would read as 23.
    if not voting or not operator or re.search(r"\d[\s_-]+\d", written):
        raise InputError(f"{row.place}: gate {gate} has the operator {written!r}; use AND, OR, or one like 2of3")
    least = voting[1] or row.cells.get("k", "")
    if not re.fullmatch(r"\d{1,9}", least):
        raise InputError(f"{row.place}: gate {gate} does not say how many inputs must fail; write it like 2of3")
    if voting[3] and int(voting[3]) != len(inputs):
        raise InputError(f"{row.place}: gate {gate} is {written}, but has {len(inputs)} inputs; make them agree")
    if voting[2] == "oo" and 2 * int(least) != len(inputs) + 1:
        warnings.append(f"gate {gate} ({written}) is read as failing, not as working, when {least} of its inputs do")
    return Formula("atleast", inputs, gate, int(least))


def _check_basic_events(tree: FaultTree, rows: dict[str, Row]) -> None:
    """A table does not declare its basic events, so a lost or mistyped gate would pass for one. Its name shows it."""
    users = {str(name): str(gate) for gate, formula in tree.formulas.items() for name in formula.inputs}
    events = {name: gate for name, gate in users.items() if name not in rows}
    gates = {str(gate).casefold(): str(gate) for gate in tree.formulas}
    gate_stems = {_stem(gate) for gate in gates} - {None, ""}
    event_stems = [_stem(name) for name in events]
    # Where gates and events are numbered alike, the names show nothing.
    named_apart = 2 * sum(stem in gate_stems for stem in event_stems) <= len(events)
    spellings: dict[str, str] = {}
    for (name, gate), stem in zip(events.items(), event_stems, strict=True):
        problem = f"{rows[gate].place}: gate {gate} has the input {name}"
        declare = f"if {name} is a basic event, give it a row with the operator BASIC"
        if _NO_EVENT.fullmatch(name):
            raise InputError(f"{problem}, but an input is only a name; give a negation a row with NOT; {declare}")
        twin = gates.get(name.casefold()) or spellings.setdefault(name.casefold(), name)
        if twin != name:
            raise InputError(f"{problem}, which differs from {twin} only in case, so spell them alike; {declare}")
        if stem in gate_stems and (named_apart or stem in ("g", "gt", "gate")):
            raise InputError(f"{problem}, which is named like a gate but is undefined; add its row; {declare}")
        words = name.split()
        alone = len(tree.formulas[gate].inputs) == 1 and tree.formulas[gate].operator in ("and", "or")
        if len(words) > 1 and (alone or all(word in users or word in rows or _stem(word) for word in words)):
            raise InputError(f"{problem}, which looks like several; put commas between them; {declare}")


def _stem(name: str) -> str | None:
    """What comes before the number in a name such as G12."""
    numbered = re.fullmatch(r"(\D*?)[ _-]?\d+", name.casefold())
    return numbered[1] if numbered else None
