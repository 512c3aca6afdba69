"""What a type checker makes of the package. `.ci/python` runs mypy on this, and never runs it."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray
from typing_extensions import assert_type

import deferlab

floats = deferlab.solve(p=Fraction(1, 2), psi="2", d=1, deadline=None)
assert_type(floats.average_cost, float)
assert_type(floats.policy(1.5), float)
assert_type(floats.policy(np.linspace(0, 2, 5)), NDArray[np.float64])
assert_type(deferlab.solve(0.5, 2, 1, digits=30).policy.pieces()[0].end, Decimal)
deferlab.solve(0.5, 2, 1, waiting="cubic")  # type: ignore[call-overload]
assert_type(deferlab.check(lambda x: x / 2, p=0.5, psi=2, d=1).nash_regret, float | None)
deferlab.testing.assert_optimal(np.zeros(2), [0, 0], p=0.5, psi=2, d=1, between="linear")
deferlab.testing.assert_optimal(floats, p=0.5, psi=2, fee=1)  # type: ignore[call-arg]
