"""The two shapes of an answer: a table of rows, and a report with named values."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

Row = Sequence[Any]


class Count(int):
    """An integer that can pass 2^53, so that JSON holds it as a string."""


class Sets(tuple[tuple[Any, ...], ...]):
    """Sets of components, which text formats print as `{1,2},{1,3}`."""


@dataclass
class Table:
    """Rows under named columns. A cell is None, a bool, a number, a Fraction, text, or a tuple or dict of those."""

    columns: Sequence[str]
    rows: Sequence[Row]
    heading: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    brief: Sequence[str] | None = None
    """The columns that a terminal shows, where all would be too many."""

    def to_pandas(self) -> pd.DataFrame:
        """The rows, with the heading and the notes in `attrs`."""
        import pandas as pd

        frame = pd.DataFrame.from_records(list(self.rows), columns=list(self.columns))
        frame.attrs.update(heading=self.heading, notes=[*self.notes, *self.warnings])
        return frame


@dataclass
class Stream:
    """A table too large to hold at once. Each call of `batches` reads it from the start."""

    columns: Sequence[str]
    batches: Callable[[], Iterator[pa.RecordBatch]]
    total: int | None
    heading: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Report(Mapping[str, Any]):
    """Named values, read as `report["mttf"]` or `report.mttf`, with the tables that show them to a person."""

    def __init__(
        self,
        values: dict[str, Any],
        heading: str = "",
        sections: Sequence[Table] = (),
        notes: Sequence[str] = (),
        warnings: Sequence[str] = (),
    ) -> None:
        self._values = values
        self.heading = heading
        self.sections = list(sections)
        self.notes = list(notes)
        self.warnings = list(warnings)

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


Result = Table | Stream | Report
