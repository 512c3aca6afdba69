"""Assertions for your own tests, under pytest or any other runner."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from ._arguments import Number, floats
from ._check import Candidate, CheckOptions, check
from ._grade import Grade

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["assert_optimal"]


def assert_optimal(
    policy: Candidate,
    actions: ArrayLike | None = None,
    *,
    max_error: Number = 1e-6,
    max_excess_cost: Number | None = None,
    **options: Unpack[CheckOptions],
) -> Grade:
    """Fail unless a policy's average cost is known to be within `max_error` of the optimum's.

    The policy and the problem are given as for `deferlab.check`, and its grade is returned.

    Args:
        max_error: The share by which the average cost may exceed the optimum's. Under
            `criterion="nash"` it limits the regret instead, in units of cost.
        max_excess_cost: Also limits the worst excess cost, in units of cost. The average cost says
            nothing about states that the policy never reaches from an empty system, and this does.

    Raises:
        AssertionError: If a limit is passed, or lies between the bounds. It shows the whole grade.
        ValueError: If the policy or the problem is not valid.

    >>> import deferlab
    >>> policy = deferlab.solve(p=0.5, psi=2, d=1).policy
    >>> assert_optimal(policy, p=0.5, psi=2, d=1).verdict
    'within'
    """
    # pytest then shows the failure at the caller's line.
    __tracebackhide__ = True
    limit = None if max_excess_cost is None else float(floats("max_excess_cost", max_excess_cost))
    if limit is not None and not limit >= 0:
        raise ValueError("max_excess_cost must be 0 or more")
    grade = check(policy, actions, max_error=max_error, **options)
    if not grade:
        goal = "an equilibrium" if options.get("criterion") == "nash" else "optimal"
        doubt = "not known to be" if grade.verdict == "undecided" else "not"
        raise AssertionError(f"the policy is {doubt} {goal} within {grade.max_error}\n{grade}")
    if limit is not None:
        if "worst_excess_cost" in grade.missing:
            reason = grade.missing["worst_excess_cost"]
            raise AssertionError(f"max_excess_cost cannot be tested. {reason}\n{grade}")
        low, high = grade.bounds["worst_excess_cost"]
        if high > limit:
            doubt = "is" if low > limit else "may be"
            raise AssertionError(f"the worst excess cost {doubt} above {limit}\n{grade}")
    return grade
