"""Results as HTML, for notebooks. All text is escaped here, and colours come from the notebook."""

from __future__ import annotations

import base64
import math
from collections.abc import Callable, Iterable, Sequence
from html import escape

_LEFT = 'style="text-align:left;overflow-wrap:anywhere"'
_RIGHT = 'style="text-align:right;overflow-wrap:anywhere"'


def show(value: object) -> str:
    """Write a value for people. A pair is an interval, and its ends are never rounded."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return "[" + ", ".join(map(str, value)) + "]"
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value:.12g}"
    return "" if value is None else str(value)


def _cell(value: object) -> str:
    is_word = isinstance(value, str | bool)
    return f"<td {_LEFT if is_word else _RIGHT}>{escape(show(value))}</td>"


def facts(rows: Iterable[tuple[str, object]]) -> str:
    """Return a table of names and values, without the values that are None."""
    lines = (
        f'<tr><th style="text-align:left">{escape(name)}</th>'
        f"<td {_LEFT}>{escape(show(value))}</td></tr>"
        for name, value in rows
        if value is not None
    )
    return f"<table>{''.join(lines)}</table>"


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Return a table with a header, in which each heading is aligned as its first cell is."""
    words = [isinstance(cell, str | bool) for cell in (rows[0] if rows else header)]
    head = "".join(
        f'<th style="text-align:{"left" if is_word else "right"}">{escape(name)}</th>'
        for name, is_word in zip(header, words, strict=True)
    )
    body = "".join(f"<tr>{''.join(map(_cell, row))}</tr>" for row in rows)
    return (
        '<div style="overflow-x:auto"><table style="table-layout:auto">'
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def paragraphs(texts: Iterable[str | None], label: str = "") -> str:
    """Return a paragraph for each text that is not None, with `label` in bold before it."""
    lead = f"<b>{escape(label)}:</b> " if label else ""
    return "".join(f"<p>{lead}{escape(text)}</p>" for text in texts if text is not None)


def picture(draw: Callable[[], str], description: str) -> str:
    """Return a drawing as an image, so that its styles cannot reach the rest of the notebook."""
    try:
        data = base64.b64encode(draw().encode()).decode()
    except ValueError as error:
        return paragraphs([f"There is no drawing: {error}."])
    return (
        f'<img alt="{escape(description)}" style="max-width:100%;background:white" '
        f'src="data:image/svg+xml;base64,{data}">'
    )


def section(title: str, *parts: str) -> str:
    """Join parts that are HTML already, under a title."""
    # Without these classes, a notebook would typeset whatever stands between two dollar signs.
    start = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{start}<p><b>{escape(title)}</b></p>{''.join(parts)}</div>"
