"""`simulate`, and its result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from . import _arguments, _display, _native
from ._arguments import Criterion, Demands, Number, Waiting, text
from ._library import call, decode

# With fewer cycles, the interval is measurably too narrow.
_FEW_CYCLES = 1000


@dataclass(frozen=True)
class Simulation:
    """A Monte Carlo estimate of a policy's average cost, beside the computed one.

    Attributes:
        problem: The problem, as text.
        average_cost: The estimate.
        standard_error: Its standard error.
        confidence_interval: An interval that holds the true cost in about 19 runs of 20.
        exact_average_cost: The cost that `solve` computes.
        average_cost_bounds: The bounds that `solve` gives on that computed cost.
        slots: How many slots were simulated.
        seed: The seed of the arrivals.
        cycles: How many independent cycles those slots made.
        batched: Whether batches stood in for cycles, as the system was hardly ever empty.
    """

    problem: dict[str, Any] = field(repr=False)
    average_cost: float
    standard_error: float
    confidence_interval: tuple[float, float]
    exact_average_cost: float
    average_cost_bounds: tuple[float, float] = field(repr=False)
    slots: int
    seed: int
    cycles: int
    batched: bool

    @property
    def interval_holds_exact(self) -> bool:
        """Whether the confidence interval meets the bounds on the computed cost."""
        (start, end), (low, high) = self.confidence_interval, self.average_cost_bounds
        return start <= high and low <= end

    @property
    def notes(self) -> tuple[str, ...]:
        """Any reason to doubt the confidence interval."""
        if self.batched:
            return ("The interval is from batches, which are only nearly independent.",)
        if self.cycles < _FEW_CYCLES:
            return ("With so few cycles the interval tends to be too narrow; use more slots.",)
        return ()

    def _repr_html_(self) -> str:
        rows = [
            ("simulated average cost", self.average_cost),
            ("standard error", f"{self.standard_error:.2g}"),
            ("95% confidence interval", self.confidence_interval),
            ("computed average cost", self.exact_average_cost),
            ("inside the interval", self.interval_holds_exact),
            ("slots", f"{self.slots:,}, from the seed {self.seed}"),
        ]
        title = f"Simulation of {_arguments.describe(self.problem)}"
        return _display.section(title, _display.facts(rows), _display.paragraphs(self.notes))


def simulate(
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
    slots: Number = 1_000_000,
    seed: Number = 1,
) -> Simulation:
    """Follow the policy that `solve` finds through random arrivals, from an empty system.

    The problem is given as for `solve`.

    Args:
        slots: How many slots to simulate, up to 1e10.
        seed: The same seed gives the same arrivals, whatever the policy and the number of cores.

    Raises:
        ValueError: As for `solve`, or if the slots are too few for 100 runs of arrivals.

    >>> run = simulate(p=0.5, psi=2, d=1, slots=100_000)
    >>> abs(run.average_cost - run.exact_average_cost) < 5 * run.standard_error
    True
    """
    problem = _arguments.problem(
        p, psi, d, demands, p_after_idle, p_after_busy, deadline, waiting, criterion, tolerance
    )
    result = call(_native.simulate, problem, text("slots", slots), text("seed", seed))
    return Simulation(problem, **decode(result))
