"""Labels of systems and laws: `S5.103` is system 103 of order 5, and `L5.102` is the law of `S5.102`."""

import re
from typing import NamedTuple

PUBLISHED_ORDER = 5
_LABEL = re.compile(r"(?:([SL]?)([0-9]{1,9})\.)?([0-9]{1,18})", re.IGNORECASE)


class Label(NamedTuple):
    """An order, and a position within it."""

    n: int
    number: int

    @property
    def system(self) -> str:
        return f"S{self.n}.{self.number}"

    @property
    def law(self) -> str:
        return f"L{self.n}.{self.number}"


def parse_label(text: str) -> Label | None:
    """The label in `S5.103`, `5.103` or `103`, or that of a law's first system; None for other text.

    >>> parse_label("103"), parse_label("s6.10"), parse_label("bridge")
    (Label(n=5, number=103), Label(n=6, number=10), None)
    """
    match = _LABEL.fullmatch(text)
    return Label(int(match[2] or PUBLISHED_ORDER), int(match[3])) if match else None


def first_system(law: str) -> str:
    """The label of the system that a law is named after."""
    return "S" + law[1:]
