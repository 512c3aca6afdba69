"""Solves the model on a grid with QuantEcon's DiscreteDP, and prints its time and answer as JSON.

    peer.py POINTS D SIZE:PROBABILITY...

A run of arrivals goes on with probability p, so its cost is a discounted problem with factor p. A
state is a pending amount on the grid and a size, and an action is an amount on the grid.

The peer gets every advantage: sparse matrices, a warm start of its compiler, and the fastest of its
methods and settings that finds the grid's optimum. Building the problem is not timed.
"""

import itertools
import json
import sys
import time
from collections.abc import Iterator
from typing import Any

import numpy as np
import quantecon
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Vector = NDArray[np.float64]
Settings = dict[str, Any]

TRIALS = 2
TIMINGS = 9


def build(grid: Vector, fee: float, sizes: Vector, chances: Vector) -> Any:
    """The problem in the form of state-action pairs. State i·n + x has size i and pending x."""
    count, p = len(grid), chances.sum()
    size = np.repeat(sizes, count)
    pending = np.tile(grid, len(sizes))
    state, action = np.nonzero(grid <= size[:, None] * (1 + 1e-12))
    u = grid[action]
    cost = (pending[state] + size[state] - u) ** 2 + fee * (u > 0) + (1 - p) * u**2
    successors = (action[:, None] + count * np.arange(len(sizes))).ravel()
    starts = np.arange(len(state) + 1) * len(sizes)
    moves = csr_matrix(
        (np.tile(chances / p, len(state)), successors, starts), shape=(len(state), len(size))
    )
    return quantecon.markov.DiscreteDP(-cost, moves, p, state, action)


def candidates(problem: Any) -> Iterator[Settings]:
    never_defer = problem.evaluate_policy(np.zeros(problem.num_states, dtype=int))
    for start in [None, never_defer]:
        yield {"method": "policy_iteration", "v_init": start}
        for epsilon, k in itertools.product([1e-2, 1e-4, 1e-6], [5, 20]):
            yield {
                "method": "modified_policy_iteration",
                "v_init": start,
                "epsilon": epsilon,
                "k": k,
            }
    yield {"method": "value_iteration", "epsilon": 1e-2}


def seconds(problem: Any, settings: Settings, repeats: int) -> float:
    def once() -> float:
        start = time.perf_counter()
        problem.solve(**settings)
        return time.perf_counter() - start

    return min(once() for _ in range(repeats))


def main() -> None:
    points, fee, *demands = sys.argv[1:]
    sizes, chances = np.array([demand.split(":") for demand in demands], dtype=float).T
    grid = np.linspace(0, sizes.max(), int(points))
    problem = build(grid, float(fee), sizes, chances)
    best = problem.solve("policy_iteration")

    def is_optimal(settings: Settings) -> bool:
        values = problem.evaluate_policy(problem.solve(**settings).sigma)
        return bool(np.allclose(values, best.v, rtol=1e-9, atol=0))

    fastest = min(
        filter(is_optimal, candidates(problem)),
        key=lambda settings: seconds(problem, settings, TRIALS),
    )
    result = {
        "peer": f"quantecon {quantecon.__version__}",
        "method": fastest["method"],
        "seconds": seconds(problem, fastest, TIMINGS),
        "deferred": grid[best.sigma].tolist(),
        "average_cost": -(1 - chances.sum()) * chances @ best.v[:: len(grid)],
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
