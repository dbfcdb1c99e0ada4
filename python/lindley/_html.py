"""Markup for notebooks. All text is escaped."""

from collections.abc import Iterable
from html import escape


def table(heading: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    return f"<table>{_row('th', heading)}{''.join(_row('td', row) for row in rows)}</table>"


def _row(tag: str, values: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape('' if value is None else str(value))}</{tag}>" for value in values) + "</tr>"
