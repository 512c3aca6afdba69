"""`solve`, and its result."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, overload

from . import _arguments, _display, _native
from ._arguments import Criterion, Demands, Number, Path, ProblemOptions, Waiting, optional, text
from ._library import call, decode, warn
from ._policy import N, Policy

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Generic[N]):
    """A policy and its costs. They are floats, or `Decimal`s if `digits` was given.

    Attributes:
        problem: The problem as text, which can be passed on, as in `check(mine, **problem)`.
        policy: The policy, which can be called on a number or an array.
        sizes: The sizes of the requests, in rising order.
        average_cost: The policy's long-run cost per slot. Unless `is_exact`, it is the shortest
            decimal between the bounds.
        average_cost_bounds: A lower and an upper bound on that cost, rounded outwards.
        optimal_average_cost: The least cost of any policy, whatever the criterion.
        is_exact: Whether the cost comes from a closed form, so that all its digits are guaranteed.
        bounds_allow_for_rounding: Whether the bounds are exact or proved. If not, they come from
            floats, and are widened by an estimate of the rounding error.
        tolerance: The relative width that the bounds meet, unless `is_exact`.
        regime: For one size and two slots, the shape of the optimum or the kind of equilibrium.
        regime_description: The same, in a sentence.
        price_of_anarchy: For `criterion="nash"`, this equilibrium's cost over the optimal one.
        backlog_cap: If the policy is that for no deadline, the most work that it leaves.
        sufficient_deadline: If so, a deadline that it meets all the same, where one was found.
    """

    problem: dict[str, Any]
    policy: Policy[N] = field(repr=False)
    sizes: tuple[float, ...]
    average_cost: N
    average_cost_bounds: tuple[N, N]
    optimal_average_cost: N
    is_exact: bool
    bounds_allow_for_rounding: bool
    tolerance: float | None
    regime: str | None
    regime_description: str | None
    price_of_anarchy: N | None
    backlog_cap: float | None
    sufficient_deadline: int | None

    def cost(self, pending: Number) -> N:
        """Return the least expected cost of the rest of a run of arrivals, from a state.

        This is the paper's J. It is offered for the optimum with one size and two slots.
        """
        policy = self.policy
        cost: N = decode(call(policy._answer.cost, text("pending", pending), policy._digits))
        return cost

    @cached_property
    def worst_known_price_of_anarchy(self) -> N | None:
        """For `criterion="nash"`, a lower bound on the worst equilibrium's price of anarchy."""
        if self.price_of_anarchy is None:
            return None
        policy = self.policy
        ratio: N = decode(call(policy._answer.worst_known_price_of_anarchy, policy._digits))
        return ratio

    def __repr__(self) -> str:
        cost = "=" + str(self.average_cost)
        if not self.is_exact:
            cost = " in " + _display.show(self.average_cost_bounds)
        return f"<Solution for {_arguments.describe(self.problem)}: average_cost{cost}>"

    def _repr_html_(self) -> str:
        kind = "proved" if self.bounds_allow_for_rounding else "with rounding errors estimated"
        is_optimum = self.problem["criterion"] == "optimal"
        rows = [
            ("average cost", self.average_cost),
            (f"its bounds, {kind}", None if self.is_exact else self.average_cost_bounds),
            ("optimal average cost", None if is_optimum else self.optimal_average_cost),
            ("price of anarchy of this equilibrium", self.price_of_anarchy),
            ("regime", self.regime),
            ("sufficient deadline", self.sufficient_deadline),
        ]
        return _display.section(
            f"Solution for {_arguments.describe(self.problem)}",
            _display.facts(rows),
            _display.paragraphs([self.regime_description]),
            self.policy._repr_html_(),
        )


@overload
def solve(
    p: Number | None = None,
    psi: Number | None = None,
    d: Number | None = None,
    *,
    digits: None = None,
    certificate: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Solution[float]: ...
@overload
def solve(
    p: Number | None = None,
    psi: Number | None = None,
    d: Number | None = None,
    *,
    digits: int,
    certificate: Path | None = None,
    **options: Unpack[ProblemOptions],
) -> Solution[Decimal]: ...
def solve(
    p: Number | None = None,
    psi: Number | None = None,
    d: Number | None = None,
    *,
    demands: Demands | None = None,
    p_after_idle: Number | None = None,
    p_after_busy: Number | None = None,
    deadline: Number | None = 2,
    waiting: Waiting = "fixed",
    criterion: Criterion = "optimal",
    tolerance: Number | None = None,
    digits: int | None = None,
    certificate: Path | None = None,
) -> Solution[Any]:
    """Find a policy and its average cost: exactly for one size and two slots, or else with bounds.

    Args:
        p: The probability of a request in a slot.
        psi: The size of a request.
        d: The fee for deferring, or its rate.
        demands: In place of `p` and `psi`, each size with its probability: `{1: 0.2, 3: 0.7}`.
            With bursts, the probabilities give only the proportions of the sizes.
        p_after_idle: In place of `p`, the probability of a request after a slot that had none.
        p_after_busy: The same after a slot that had one. The two go together.
        deadline: The slots within which a request must be finished, counting that of its arrival;
            or None for no deadline.
        waiting: Deferring u costs d if "fixed", d·u if "linear" and d·u² if "quadratic".
        criterion: "optimal" for the least average cost, "nash" for a symmetric equilibrium of
            selfish agents, or "approximate" for the paper's approximate policy.
        tolerance: Where there is no closed form, how far apart the bounds on the cost may be,
            relatively: from 1e-12 to 0.1. The default is 1e-9.
        digits: Gives `Decimal`s that are correctly rounded to this many significant digits, from 1
            to 10,000. Where there is no closed form, it warns and gives the digits of the bounds.
        certificate: A file in which to write a proof of the bounds, which `recheck` checks.

    Raises:
        ValueError: If an argument is out of its range, or the problem is past a limit.

    >>> solve(p=0.85, psi=2, d=1, digits=12).policy.pieces()[0].end
    Decimal('1.11421356237')
    >>> round(solve(p_after_idle=0.1, p_after_busy=0.7, psi=2, d=0.3, deadline=3).average_cost, 6)
    0.825084
    """
    problem = _arguments.problem(
        p, psi, d, demands, p_after_idle, p_after_busy, deadline, waiting, criterion, tolerance
    )
    wanted = optional("digits", digits)
    answer, summary = call(_native.solve, problem, wanted, certificate)
    solution: Solution[Any] = Solution(problem, Policy(problem, wanted, answer), **decode(summary))
    if digits is not None and not solution.is_exact:
        warn(
            f"this problem has no closed form, so its cost does not have {digits} guaranteed "
            "digits; use average_cost_bounds, which tolerance= narrows"
        )
    return solution
