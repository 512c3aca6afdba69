"""Turning arguments into the text that the library reads exactly."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = int | float | str | Fraction | Decimal | np.integer[Any] | np.floating[Any]
Path: TypeAlias = str | os.PathLike[str]
Demands: TypeAlias = Mapping[Any, Number] | Iterable[tuple[Number, Number]]
Waiting: TypeAlias = Literal["fixed", "linear", "quadratic"]
Criterion: TypeAlias = Literal["optimal", "nash", "approximate"]


class ProblemOptions(TypedDict, total=False):
    """The keywords that describe a problem, besides `p`, `psi` and `d`."""

    demands: Demands | None
    p_after_idle: Number | None
    p_after_busy: Number | None
    deadline: Number | None
    waiting: Waiting
    criterion: Criterion
    tolerance: Number | None


def text(name: str, value: object) -> str:
    """Write the number `value`, which was given for the argument `name`, without rounding it."""
    if isinstance(value, bool) or not isinstance(value, str | Decimal | numbers.Real):
        kind = type(value).__name__
        raise TypeError(f"{name} must be an int, float, str, Fraction or Decimal, not {kind}")
    if isinstance(value, numbers.Rational):
        # These go through Decimal, as str() refuses long integers in words of its own.
        top, bottom = Decimal(int(value.numerator)), Decimal(int(value.denominator))
        return str(top) if bottom == 1 else f"{top}/{bottom}"
    # NumPy's legacy printing rounds its float64, which is a kind of float.
    return float.__repr__(value) if isinstance(value, float) else str(value)


def optional(name: str, value: object) -> str | None:
    """Like `text`, for an argument that may be left out."""
    return None if value is None else text(name, value)


def floats(name: str, values: object) -> NDArray[np.float64]:
    """Return `values` as an array of floats. They may be of any of the types of `Number`."""
    try:
        if np.ma.is_masked(values):
            raise ValueError("some are masked")
        given = np.asarray(values)
        if given.dtype.kind in "OU":
            exact = (Fraction(x) if isinstance(x, str) and "/" in x else x for x in given.flat)
            return np.array([float(x) for x in exact]).reshape(given.shape)
        if given.dtype.kind not in "iuf":
            raise TypeError(f"they are of the type {given.dtype.name}")
        return given.astype(np.float64, copy=False)
    except (ArithmeticError, TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{name} must be real numbers: {error}") from None


def deadline_text(value: object) -> str:
    """Write a deadline, where None and infinity mean that there is none."""
    is_endless = value is None or (isinstance(value, float) and value == math.inf)
    return "none" if is_endless else text("deadline", value)


def choice(name: str, value: object) -> str:
    """Return `value`, which must be text."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    return value


def _pairs(demands: Demands) -> list[tuple[str, str]]:
    given: Any = demands.items() if hasattr(demands, "items") else demands
    try:
        # Text would be taken apart into its characters.
        pairs = [(size, p) for size, p in ([x] if isinstance(x, str) else x for x in given)]
    except (TypeError, ValueError):
        raise TypeError(
            "demands must map each size to its probability, as in {1: 0.2, 3: 0.7}"
        ) from None
    return [(text("a size", size), text("a probability", p)) for size, p in pairs]


def problem(
    p: Number | None,
    psi: Number | None,
    d: Number | None,
    demands: Demands | None,
    p_after_idle: Number | None,
    p_after_busy: Number | None,
    deadline: Number | None,
    waiting: Waiting,
    criterion: Criterion,
    tolerance: Number | None,
) -> dict[str, Any]:
    """Return the problem as text. The result is also a valid set of keywords for `solve`."""
    return {
        "p": optional("p", p),
        "p_after_idle": optional("p_after_idle", p_after_idle),
        "p_after_busy": optional("p_after_busy", p_after_busy),
        "psi": optional("psi", psi),
        "demands": None if demands is None else _pairs(demands),
        "d": optional("d", d),
        "deadline": deadline_text(deadline),
        "waiting": choice("waiting", waiting),
        "criterion": choice("criterion", criterion),
        "tolerance": optional("tolerance", tolerance),
    }


def describe(problem: Mapping[str, Any]) -> str:
    """Name the parameters of a `problem`, leaving out those that have their usual values."""
    usual = {"deadline": "2", "waiting": "fixed", "criterion": "optimal"}
    parts = []
    for name, value in problem.items():
        if name == "demands" and value is not None:
            parts.append("demands = {" + ", ".join(f"{size}: {p}" for size, p in value) + "}")
        elif value not in (None, usual.get(name)):
            parts.append(f"{name} = {value}")
    return ", ".join(parts)


def refuse_shared_files(**paths: Path | None) -> None:
    """Refuse to write one file over another of the same call."""
    seen: dict[str, str] = {}
    for name, path in paths.items():
        if path is not None:
            other = seen.setdefault(os.path.realpath(path), name)
            if other != name:
                raise ValueError(f"{other} and {name} name the same file; give each its own")


def refuse_other_than_svg(plot: Path | None) -> None:
    """Refuse a file for a plot whose name promises another format."""
    if plot is not None and not os.fsdecode(plot).lower().endswith(".svg"):
        raise ValueError(f"plot writes SVG, so its file must end in .svg, and '{plot}' does not")
