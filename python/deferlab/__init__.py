"""Exact solutions of a service scheduling model, to test your own solver or policy against.

In each slot a request of size `psi` arrives with probability `p`. It finds some work pending, and
may defer part of its own to the next slot. A slot costs the square of the work served in it, plus a
fee `d` if anything is deferred.

>>> import deferlab
>>> solution = deferlab.solve(p=0.5, psi=2, d=1)
>>> round(solution.average_cost, 6)
1.914214
>>> deferlab.solve(p="1/2", psi=2, d=1, digits=30).average_cost
Decimal('1.91421356237309504880168872421')

A number may be an `int`, `float`, `str`, `Fraction` or `Decimal`, and is read exactly. A float
means the decimal that Python prints for it, so 0.85 is 17/20. Bad input, and a request past a
limit, raise `ValueError`.
"""

from . import testing
from ._arguments import Number
from ._check import check
from ._grade import Grade, State
from ._native import VERSION as _VERSION
from ._policy import Piece, Policy
from ._recheck import Recheck, recheck
from ._replay import Fit, Outcome, Replay, replay
from ._simulate import Simulation, simulate
from ._solve import Solution, solve
from ._sweep import Sweep, sweep
from ._verify import Claim, Evidence, Example, Verification, verify

__version__: str = _VERSION

__all__ = [
    "Claim",
    "Evidence",
    "Example",
    "Fit",
    "Grade",
    "Number",
    "Outcome",
    "Piece",
    "Policy",
    "Recheck",
    "Replay",
    "Simulation",
    "Solution",
    "State",
    "Sweep",
    "Verification",
    "check",
    "recheck",
    "replay",
    "simulate",
    "solve",
    "sweep",
    "testing",
    "verify",
]
