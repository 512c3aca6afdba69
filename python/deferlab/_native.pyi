from collections.abc import Mapping, Sequence
from os import PathLike
from typing import TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = [
    "MAX_ROWS",
    "VERSION",
    "Answer",
    "Curve",
    "Graded",
    "grade",
    "recheck",
    "replay",
    "simulate",
    "situations",
    "solve",
    "sweep",
    "verify",
]

_Path: TypeAlias = str | PathLike[str]

VERSION: str
MAX_ROWS: int

@final
class Curve:
    def at(self, states: NDArray[np.float64]) -> NDArray[np.float64]: ...

@final
class Answer:
    def curve(self, size: str | None, recent: Sequence[str] | None) -> Curve: ...
    def pieces(self, size: str | None, recent: Sequence[str] | None, digits: str | None) -> str: ...
    def deferred(self, pending: str, size: str | None, digits: str | None) -> str: ...
    def cost(self, pending: str, digits: str | None) -> str: ...
    def worst_known_price_of_anarchy(self, digits: str | None) -> str: ...
    def plot(self, file: _Path | None) -> str: ...

@final
class Graded:
    def plot(self, file: _Path | None) -> str: ...

def situations(problem: Mapping[str, object]) -> str: ...
def grade(problem: Mapping[str, object], request: Mapping[str, object]) -> tuple[Graded, str]: ...
def solve(
    problem: Mapping[str, object], digits: str | None, certificate: _Path | None
) -> tuple[Answer, str]: ...
def simulate(problem: Mapping[str, object], slots: str, seed: str) -> str: ...
def sweep(grid: Mapping[str, object]) -> list[tuple[str, NDArray[np.float64] | list[str]]]: ...
def verify(
    ids: Sequence[str], model: Sequence[str] | None, bits: str | None, digits: str | None
) -> str: ...
def recheck(file: _Path) -> str: ...
def replay(request: Mapping[str, object]) -> str: ...
