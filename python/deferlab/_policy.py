"""A solved policy, as a function."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, Generic, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _display, _native
from ._arguments import Number, Path, describe, floats, optional, refuse_other_than_svg, text
from ._library import call, decode

N = TypeVar("N", float, Decimal)

# A policy keeps its tables for this many combinations of `size` and `recent`.
_MOST_CURVES = 4096

_PICKLE_VERSION = 1


@dataclass(frozen=True)
class Piece(Generic[N]):
    """Between `start` and `end`, a policy defers `slope * pending + intercept`."""

    start: N
    end: N
    includes_start: bool
    includes_end: bool
    slope: N
    intercept: N


def _situation(
    size: Number | None, recent: Iterable[Number] | None
) -> tuple[str | None, tuple[str, ...] | None]:
    if isinstance(recent, str):
        raise TypeError("recent must be a list of sizes, such as [2, 0], not str")
    slots = None if recent is None else tuple(text("a slot in recent", slot) for slot in recent)
    return optional("size", size), slots


class Policy(Generic[N]):
    """How much work to leave for the next slot, as a function of the work that is pending.

    Get one from `solve`. Call it on a number, or on an array of any shape.

    >>> import deferlab
    >>> policy = deferlab.solve(p=0.85, psi=2, d=1).policy
    >>> policy([0, 1, 2]).round(4)
    array([0.   , 0.   , 1.733])
    """

    def __init__(
        self, problem: dict[str, Any], digits: str | None, answer: _native.Answer | None = None
    ) -> None:
        self._problem: dict[str, Any] = dict(problem)
        self._digits: str | None = digits
        self._curves: dict[object, _native.Curve] = {}
        if answer is not None:
            self._answer = answer

    @cached_property
    def _answer(self) -> _native.Answer:
        return call(_native.solve, self._problem, self._digits, None)[0]

    def __reduce__(self) -> tuple[Any, ...]:
        # The solver is deterministic, so a copy solves the problem again when it is first used.
        return Policy, ({}, None), (_PICKLE_VERSION, self._problem, self._digits)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        if state[0] != _PICKLE_VERSION:
            raise ValueError("this policy was pickled by a later version of deferlab; upgrade it")
        _, self._problem, self._digits = state

    # A number is also array-like, and the first form that fits is the one that counts.
    @overload
    def __call__(  # type: ignore[overload-overlap]
        self, pending: Number, size: Number | None = None, recent: Iterable[Number] | None = None
    ) -> float: ...
    @overload
    def __call__(
        self, pending: ArrayLike, size: Number | None = None, recent: Iterable[Number] | None = None
    ) -> NDArray[np.float64]: ...
    def __call__(
        self,
        pending: Number | ArrayLike,
        size: Number | None = None,
        recent: Iterable[Number] | None = None,
    ) -> float | NDArray[np.float64]:
        """Return the work left at the end of a slot, in floats.

        Args:
            pending: The work pending at the start of the slot, or an array of such states.
            size: The size of the request that this slot brings, or 0 for none. It may be left out
                if the problem has one size.
            recent: Under a deadline of 3 or more slots, the sizes that the slots before this one
                brought, oldest first and 0 for none. Slots before those count as having brought
                the largest size.

        Raises:
            ValueError: If a state cannot occur, or `size` is not one of the problem's.
        """
        situation = _situation(size, recent)
        curve = self._curves.get(situation)
        if curve is None:
            if len(self._curves) >= _MOST_CURVES:
                self._curves.clear()
            curve = self._curves[situation] = call(self._answer.curve, *situation)
        states = floats("the pending work", pending)
        actions = curve.at(np.require(states.ravel(), requirements="A"))
        return actions.reshape(states.shape) if states.ndim else float(actions[0])

    def exact(self, pending: Number, size: Number | None = None, *, digits: int = 20) -> Decimal:
        """Return the action at one state, which is read exactly, to `digits` guaranteed digits.

        Unlike a call in floats, this is always on the right side of a jump.

        Raises:
            ValueError: If the policy comes from value iteration, and so has no closed form.
        """
        request = text("pending", pending), optional("size", size), text("digits", digits)
        action: Decimal = decode(call(self._answer.deferred, *request))
        return action

    def pieces(
        self, size: Number | None = None, recent: Iterable[Number] | None = None
    ) -> list[Piece[N]]:
        """List the straight pieces of the policy from left to right, for the situation of a call.

        Their numbers are correctly rounded to the solution's `digits` if the policy has a closed
        form. Where jumps accumulate at `psi`, the last piece stands for infinitely many. With no
        deadline and `d=0`, the last piece goes on past its end.
        """
        listed = call(self._answer.pieces, *_situation(size, recent), self._digits)
        return [Piece(**piece) for piece in decode(listed)]

    def plot(self, file: Path | None = None) -> str:
        """Return a drawing of the policy as SVG text, and write it to `file` if one is given."""
        refuse_other_than_svg(file)
        return call(self._answer.plot, file)

    def __repr__(self) -> str:
        return f"<Policy for {describe(self._problem)}>"

    def _repr_html_(self) -> str:
        return _display.picture(self.plot, f"The policy for {describe(self._problem)}")
