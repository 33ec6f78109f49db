"""The cells of an xlsx workbook, as the text that they stand for."""

import datetime
import io
import re
import unicodedata
import warnings
import zipfile
from typing import Any

from openpyxl import load_workbook

from ..systems.errors import InputError, LimitError
from ..systems.limits import Limits
from .decoding import Source


def read_sheets(source: Source, limits: Limits) -> dict[str, list[tuple[int, list[str]]]]:
    """The rows that are not blank, with their numbers, of each visible sheet."""
    try:
        with zipfile.ZipFile(io.BytesIO(source.content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > limits.max_file_bytes:
                raise LimitError(
                    f"{source.name} unpacks to more than the limit of {limits.max_file_bytes:,} bytes; "
                    "raise --max-file-bytes"
                )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # They concern styles and extensions, not values.
            book = load_workbook(io.BytesIO(source.content), read_only=True, data_only=True, keep_links=False)
            return {sheet.title: _rows(sheet) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except LimitError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise InputError(f"{source.name} is not a readable xlsx workbook; save it again as .xlsx or CSV") from error


def _rows(sheet: Any) -> list[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # Some programs state too small a range.
    rows = ((number, [_text(cell) for cell in cells]) for number, cells in enumerate(sheet.iter_rows(), 1))
    return [(number, cells) for number, cells in rows if any(cells)]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return f"#DATE!{value}".removesuffix(" 00:00:00")  # What Excel makes of 2/3 or 1-2.
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in cell.number_format:
            return f"{100 * value:.15g}%"
        if float(value).is_integer():
            return str(int(value)).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format) else 0)
    return "" if value is None else unicodedata.normalize("NFC", str(value)).strip()
