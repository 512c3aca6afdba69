"""Calling the library, and putting what it says in Python's terms."""

from __future__ import annotations

import json
import re
import sys
import warnings
from collections.abc import Callable
from decimal import Decimal
from typing import Any, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

# The library's messages name options as the command line does.
_SWITCH = re.compile(r"--(skip-bad-rows|unit-sizes|swap-day-month|ignore-zone-names)\b")
_OPTION = re.compile(
    r"--(time-unit|date-order|decimal|sheet|size|slot|time|between|criterion)\b"
    r"(?: (?!(?:and|or|names?|to)\b)(?:'([^']*)'|([\w+]+(?:\.[\w+]+)*)))?"
)
_NUMBER = re.compile(r"--(zero-below|max-error|deadline|tolerance)\b(?: (none|\d[\d.e+-]*\b))?")
_COLUMNS = re.compile(r"--(?:pending|deferred)\b(?: (?:or|and) --deferred)?")
_CHANCE = re.compile(r"(?:--)?\bp-after-(idle|busy)\b")


def reword(message: str) -> str:
    """Rewrite each flag in `message` as a keyword, such as `--size kWh` as `size='kWh'`."""

    def option(match: re.Match[str]) -> str:
        value = match[2] or match[3]
        return match[1].replace("-", "_") + "=" + ("" if value is None else repr(value))

    def number(match: re.Match[str]) -> str:
        return match[1].replace("-", "_") + "=" + (match[2] or "").replace("none", "None")

    message = _NUMBER.sub(number, _COLUMNS.sub("columns=(states, actions)", message))
    message = _SWITCH.sub(lambda match: match[1].replace("-", "_") + "=True", message)
    message = _CHANCE.sub(r"p_after_\1", _OPTION.sub(option, message))
    return message.replace("deferlab solve … --certificate FILE", "solve(…, certificate=FILE)")


def call(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Call a function of `_native`."""
    try:
        return function(*args, **kwargs)
    except ValueError as error:
        raise ValueError(reword(str(error))) from None
    except TypeError as error:
        cause: BaseException = error
        while cause.__cause__ is not None:
            cause = cause.__cause__
        if isinstance(cause, UnicodeError):
            raise ValueError(f"an argument is not valid text: {cause}") from None
        raise


def warn(message: str) -> None:
    """Give a `UserWarning` at the line that called the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def _fields(fields: dict[str, Any]) -> Any:
    if "$decimal" in fields:
        return Decimal(fields["$decimal"])
    return {name: tuple(x) if isinstance(x, list) else x for name, x in fields.items()}


def decode(result: str) -> Any:
    """Read a result of `_native`, with tuples for its fields that are lists."""
    return json.loads(result, object_hook=_fields)
