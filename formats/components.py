"""Tables that give components their types, failure models and links."""

import re
import warnings
from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ..systems.errors import InputError, SigdbWarning
from ..systems.lifetimes.models import ComponentData, FixedProbability, Model, Unsupported, exponential
from ..systems.limits import DEFAULT_LIMITS, Limits
from .decoding import Source, plain_width
from .distributions import parse_distribution
from .messages import near_duplicates
from .numbers import parse_fraction, parse_nonnegative
from .spreadsheet import Layout, Row, Sheet, read_table, table_of_rows

if TYPE_CHECKING:
    import pandas

DATA_COLUMNS = {
    "type": ("type", "componenttype", "comptype", "linktype", "types"),
    "rate": ("failurerate", "failurerateλ", "failrate", "hazardrate", "rate", "rates", "lambda", "λ"),
    "mttf": ("mttf", "mtbf", "meanlife", "meantimetofailure"),
    "unit": ("unit", "units", "rateunit"),
    "distribution": ("distribution", "lifedistribution", "lifetimedistribution", "failuredistribution", "dist"),
    "probability": (
        "failureprobability",
        "probabilityoffailure",
        "failureprob",
        "probability",
        "prob",
        "unreliability",
    ),
}
_COMPONENTS = Layout(
    "a component table",
    {
        "component": ("component", "components", "componentname", "componentid", "basicevent", "event", "name", "id"),
        **DATA_COLUMNS,
        "link": ("linkreliability", "linkprobability", "link", "links"),
    },
    (("component",), ("type", "rate", "mttf", "distribution", "probability", "link")),
)

_BLANK = re.compile(r"[-–—?]|n/?a|nan|null|none", re.IGNORECASE)
# Any unit of time will do, since times are in the same one. A scale such as FIT or "per 1e6 h" will not.
_TIME_UNITS = {
    "seconds": "s|sec|second",
    "minutes": "min|minute",
    "hours": "h|hr|hour",
    "days": "d|day",
    "weeks": "week",
    "months": "month",
    "years": "y|yr|a|year",
}
_PER_TIME = rf"(failures?)?(1?/|per)?({'|'.join(f'(?P<{unit}>{words})' for unit, words in _TIME_UNITS.items())})"
_PER_TIME += r"s?(\^?-1|⁻¹)?"
_PLAIN_UNIT = re.compile(rf"|λ|lambda|{_PER_TIME}")
_SCALED_UNIT = re.compile(r"\b(fits?|fpmh)\b|million|10\^|10⁶|10⁹|\de[+-]?\d|000", re.IGNORECASE)
_TIMED = ("rate", "mttf")
_PLAIN_CHANCE = {"probability": ("", "-", "failure", "offailure", "q", "perdemand"), "link": ("", "-", "reliability")}


def read_components(
    source: "Source | pandas.DataFrame | Mapping[Any, Any]", limits: Limits = DEFAULT_LIMITS
) -> ComponentData:
    """What a table says of each component. A mapping takes each component to its type, or to its row.

    >>> read_components({"pump": {"Failure rate": "0,002", "link": "90%"}}).links
    {'pump': '9/10'}
    """
    table = _table(source, limits)
    data = ComponentData()
    places: dict[str, str] = {}
    has_total = table.rows[-1].cells.get("component", "").casefold().rstrip(":") in ("total", "sum")
    for row in table.rows[:-1] if has_total and isinstance(source, Source) else table.rows:
        name = row.cells.get("component")
        if name is None:
            raise InputError(f"{row.place} names no component; fill it in, or remove the row")
        if name in places:
            raise InputError(f"{row.place}: {name} is listed already, in {places[name]}; keep one row")
        places[name] = row.place.rpartition(", ")[2]
        if "type" in row.cells:
            data.types[name] = row.cells["type"]
        add_failure_model(data, name, row, table.units, table.decimal_commas)
        if (link := _number(row, "link", table.units, table.decimal_commas)) is not None:
            data.links[name] = str(link)
    for note in near_duplicates("types", data.types.values()):
        warnings.warn(note, SigdbWarning, stacklevel=2)
    return data


def add_failure_model(data: ComponentData, name: str, row: Row, units: Mapping[str, str], decimal_commas: bool) -> None:
    """Record the model that a row's rate, probability or distribution gives, or else its mean life."""
    models: dict[str, Model] = {}
    if (rate := _number(row, "rate", units, decimal_commas)) is not None:
        models["rate"] = exponential(float(rate))
    if (probability := _number(row, "probability", units, decimal_commas)) is not None:
        models["probability"] = FixedProbability(float(probability))
    text = row.cells.get("distribution", "-")
    if not _BLANK.fullmatch(text) and not (rate is not None and text.lower() in ("exp", "exponential")):
        try:
            models["distribution"] = parse_distribution(text)
        except InputError as error:
            raise InputError(f"{row.place}: {error}") from None
    if not models and (mean := _number(row, "mttf", units, decimal_commas)) is not None:
        if not mean:
            raise InputError(f"{row.place}: the mean life is 0; leave the cell blank if it is not known")
        models["mttf"] = exponential(float(1 / mean))
    for column, model in models.items():
        both = f"{row.place} gives it both a {' and a '.join(models)}, of which only one can hold"
        data.models[name] = Unsupported(both) if len(models) > 1 else model
        if column in _TIMED and (unit := _time_unit(row, units.get(column, ""))):
            data.time_units[name] = unit


def _bare(unit: str) -> str:
    return re.sub(r"[\s_,()\[\]]", "", unit.casefold().replace("−", "-")).removeprefix("in")


def _time_unit(row: Row, heading: str) -> str | None:
    """The unit in the row's own cell, or else in the heading. A column of units may also name parts of a plant."""
    own = row.cells.get("unit", "")
    if _SCALED_UNIT.search(own):
        raise InputError(f"{row.place}: sigdb does not convert the unit {own!r}; give plain failures per unit of time")
    match = (len(own) > 1 or own.islower()) and re.fullmatch(_PER_TIME, _bare(own))
    match = match or re.fullmatch(_PER_TIME, _bare(heading))
    return next(unit for unit in _TIME_UNITS if match[unit]) if match else None


def _number(row: Row, column: str, units: Mapping[str, str], decimal_commas: bool) -> Fraction | None:
    text = " ".join(plain_width(row.cells.get(column, "-")).split())
    if _BLANK.fullmatch(text):
        return None
    what = f"{row.place}: the {column}"
    percent = _is_in_percent(row.place, column, units.get(column, "")) or text.endswith("%")
    digits = re.sub(r"\s*[x×*]\s*10\^", "e", text.removesuffix("%").removeprefix("'").replace("–", "-"))
    if column in _TIMED and not decimal_commas and re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise InputError(f"{what} {text} could be {text.replace(',', '.')} or {text.replace(',', '')}; write which")
    if column == "mttf" and decimal_commas and re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", digits):
        raise InputError(f"{what} {text} could be {text.replace('.', ',')} or {text.replace('.', '')}; write which")
    if digits.count(",") == 1 and "." not in digits:
        digits = digits.replace(",", ".")
    parse_nonnegative(digits, what)
    value = parse_fraction(digits, what) / (100 if percent else 1)
    if column not in _TIMED and value > 1:
        raise InputError(f"{what} {text} is more than 1; give a number from 0 to 1, or a percentage with its % sign")
    return value


def _is_in_percent(place: str, column: str, written: str) -> bool:
    """Whether the heading makes a column's values percentages. Any other scale is refused, not dropped."""
    unit = _bare(written)
    if unit in ("%", "percent"):
        return True
    if _PLAIN_UNIT.fullmatch(unit) if column in _TIMED else unit in _PLAIN_CHANCE[column]:
        return False
    plain = {"rate": "failures per unit of time", "mttf": "times"}.get(column, "numbers from 0 to 1")
    raise InputError(
        f"{place}: the heading of the {column} column says {written!r}, which sigdb does not convert; "
        f"give plain {plain}, and remove that from the heading"
    )


def _table(source: Any, limits: Limits) -> Sheet:
    if isinstance(source, Source):
        source.check_size(limits)
        for note in source.warnings:
            warnings.warn(note, SigdbWarning, stacklevel=3)
        return read_table(source, [_COMPONENTS], limits)
    if hasattr(source, "to_frame"):
        source = source.to_frame(source.name or "type").rename_axis("component")
    if isinstance(source, Mapping):
        records = [{"component": name, **_fields(name, value)} for name, value in source.items()]
    elif hasattr(source, "reset_index"):
        frame = source.reset_index(drop=source.index.name is None or source.index.name in source.columns)
        if not frame.columns.is_unique:
            raise InputError("the component table has two columns of the same name; keep one")
        records = frame.astype(object).where(frame.notna(), None).to_dict("records")
    else:
        raise InputError(f"a component table is a file, a DataFrame or a mapping, not a {type(source).__name__}")
    header = list(dict.fromkeys(key for record in records for key in record))
    rows = enumerate(([cell_text(record.get(key)) for key in header] for record in records), 1)
    return table_of_rows("the component table", [str(key) for key in header], rows, _COMPONENTS, limits)


def _fields(name: object, value: object) -> Mapping[Any, Any]:
    if isinstance(value, Mapping):
        return value
    if isinstance(value, list | tuple | set) or (isinstance(value, float) and not value.is_integer()):
        raise InputError(
            f"the value for {name} is neither a type nor a row; write {{'pump': 'A'}} or {{'pump': {{'rate': 0.1}}}}"
        )
    return {"type": value}


def cell_text(value: object) -> str:
    """A Python value as a cell would hold it. pandas turns 2 into 2.0 where a column has gaps."""
    if value is None or value != value:
        return ""
    return str(int(value)) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else str(value)
