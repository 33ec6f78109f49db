"""SQLAlchemy statements as DuckDB's SQL.

DuckDB's own dialects lag behind SQLAlchemy, and PostgreSQL's is slow to import. Standard SQL with lists is enough.
"""

from typing import Any

from sqlalchemy import ClauseElement
from sqlalchemy.engine.default import DefaultDialect
from sqlalchemy.sql.compiler import GenericTypeCompiler


class _TypeCompiler(GenericTypeCompiler):
    def visit_ARRAY(self, type_: Any, **options: Any) -> str:  # noqa: N802 (SQLAlchemy's name)
        return self.process(type_.item_type, **options) + "[]" * int(type_.dimensions or 1)


class _DuckDB(DefaultDialect):
    type_compiler_cls = _TypeCompiler
    supports_native_boolean = True


_DIALECT = _DuckDB()


def to_sql(statement: ClauseElement) -> str:
    """The statement with its values written in, since in DuckDB 1.5 a bound parameter imports pandas."""
    return str(statement.compile(dialect=_DIALECT, compile_kwargs={"literal_binds": True}))


def sql_string(text: object) -> str:
    """A string literal, for the statements that SQLAlchemy has no form of."""
    return "'" + str(text).replace("'", "''") + "'"
