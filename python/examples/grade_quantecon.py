"""Solves the model on a grid with QuantEcon's DiscreteDP, and grades that answer with deferlab.

It needs `pip install quantecon`.
"""

import numpy as np
from numpy.typing import NDArray
from quantecon.markov import DiscreteDP
from scipy.sparse import identity

import deferlab
from deferlab.testing import assert_optimal

P, PSI, D = 0.7, 2.0, 0.5


def solve_on(grid: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return the work that is best deferred at each state, where both must lie on the grid.

    A run of arrivals goes on with probability P, so its cost is a problem with the discount P. The
    action is the next state. If the run ends, an idle slot serves what was deferred.
    """
    state, action = np.indices((len(grid), len(grid))).reshape(2, -1)
    x, u = grid[state], grid[action]
    cost = (x + PSI - u) ** 2 + D * (u > 0) + (1 - P) * u**2
    moves = identity(len(grid), format="csr")[action]
    best: NDArray[np.intp] = DiscreteDP(-cost, moves, P, state, action).solve("pi").sigma
    return grid[best]


def main() -> None:
    print("points  average cost  relative error  worst excess cost")
    for points in (11, 41, 161, 641):
        grid = np.linspace(0, PSI, points)
        actions = solve_on(grid)
        grade = deferlab.check(grid, actions, p=P, psi=PSI, d=D, between="nearest")
        print(
            f"{points:6}  {grade.average_cost:12.9f}  {grade.relative_error:14.2e}  "
            f"{grade.worst_excess_cost:17.2e}"
        )
    print(f"\n{grade}")
    # In a test suite, this one line guards the solver.
    assert_optimal(grid, actions, p=P, psi=PSI, d=D, between="nearest", max_error=1e-5)


if __name__ == "__main__":
    main()
