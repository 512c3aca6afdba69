"""`recheck`, and its result."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from . import _display, _native
from ._arguments import Path
from ._library import call, decode


@dataclass(frozen=True)
class Recheck:
    """Whether a certificate proves its bounds. It is true in an `if` or an `assert` if it does.

    Attributes:
        valid: Whether it does.
        problem: The problem that the file is about, in words.
        average_cost_bounds: The bounds that the file claims on the least average cost, exactly.
        pieces: The pieces of its cost function and of its policy together.
        failure: Where the proof fails, if it does.
    """

    valid: bool
    problem: str
    average_cost_bounds: tuple[Fraction, Fraction]
    pieces: int
    failure: str | None

    def __bool__(self) -> bool:
        return self.valid

    def _repr_html_(self) -> str:
        rows = [
            ("problem", self.problem),
            ("proved bounds" if self.valid else "claimed bounds", self.average_cost_bounds),
            ("failure", self.failure),
        ]
        title = f"The certificate is {'valid' if self.valid else 'not valid'}"
        return _display.section(title, _display.facts(rows))


def recheck(file: Path) -> Recheck:
    """Check a certificate from `solve(..., certificate=file)`, in fractions and without the solver.

    Raises:
        ValueError: If the file cannot be read. One that proves nothing is no error: see `valid`.
    """
    fields = decode(call(_native.recheck, file))
    fields["average_cost_bounds"] = tuple(map(Fraction, fields["average_cost_bounds"]))
    return Recheck(**fields)
