"""The catalogue as the service opens it: blind to files, and following a rebuild."""

import os
import sys
from http import HTTPStatus
from pathlib import Path
from typing import Any

from sqlalchemy import literal_column

from ..api import Catalog
from ..catalog.labels import parse_label
from ..formats.numbers import quoted
from ..systems.errors import CatalogError, InputError
from .limits import MODEL_LIMITS
from .replies import RefusalError

_ROWS_AT_ONCE = 500


class ServedCatalog(Catalog):
    """A catalogue that takes no text for a path."""

    _reads_files = False
    _limits = MODEL_LIMITS
    is_in_memory = False

    def load(self) -> None:
        """Fetch every system, so that a look-up needs no query. In parts, since each part holds up other threads."""
        index, position = self._index(), literal_column("rowid")  # type: ignore[var-annotated]
        for start in range(0, int(index.store.metadata["rows.systems"]), _ROWS_AT_ONCE):
            index.rows(position >= start, position < start + _ROWS_AT_ONCE)
        self.is_in_memory = len(index.laws) > 0

    def labelled(self, label: str) -> Any:
        """The system that a path names."""
        if not parse_label(label):
            raise RefusalError(HTTPStatus.NOT_FOUND, f"{quoted(label)} is no label; a label is as in S5.103")
        try:
            return self.system(label)
        except InputError as error:
            raise RefusalError(HTTPStatus.NOT_FOUND, str(error)) from None


class SealedCatalog(ServedCatalog):
    """For one stranger's SQL. A SELECT can change DuckDB's state, as `enable_logging()` does, so none is used twice."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        with self._index().store.cursor() as cursor:
            # One thread also gives the rows in one order each time, which paging needs.
            cursor.execute(
                "SET threads = 1; SET autoload_known_extensions = false; SET enable_external_access = false;"
                "SET disabled_filesystems = 'LocalFileSystem'"
            )


class Follower:
    """The newest catalogue at a path. An older one closes when the last request that holds it ends."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._stamp = self._read_stamp()
        self._catalog = self._open()

    def current(self) -> ServedCatalog:
        """The file as it is now. If that is missing or unreadable, the one before it."""
        if (stamp := self._read_stamp()) != self._stamp:
            self._stamp = stamp
            try:
                self._catalog = self._open()
            except CatalogError as error:
                print(f"warning: still serving the earlier catalogue, since {error}", file=sys.stderr, flush=True)
        return self._catalog

    def _open(self) -> ServedCatalog:
        catalog = ServedCatalog(self.path)
        catalog._index()
        return catalog

    def _read_stamp(self) -> tuple[int, ...]:
        try:
            status = os.stat(self.path)
        except OSError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns
