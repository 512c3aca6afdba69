"""Times a policy of the Python package beside numpy.interp, on the same states and breakpoints.

    policy_call.py

It needs the package, built with optimisation, as by `pip install .`. The breakpoints are the ends
of the policy's pieces. A time is processor time, and the least of several.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

import deferlab

Vector = NDArray[np.float64]

STATES = 1_000_000
TIMINGS = 15
TARGET = 3

# Each p, d and deadline at psi = 2. The pieces multiply as p nears 1 and d nears 0.
MODELS = [(0.5, 1, 2), (0.85, 1, 2), (1, 1e-4, 2), (1, 1e-9, 2), (0.5, 0.1, 5)]


def orders(policy: deferlab.Policy[float], p: float, top: float) -> Iterator[tuple[str, Vector]]:
    random = np.random.default_rng(1)
    yield "random", random.uniform(0, top, STATES)
    yield "sorted", np.linspace(0, top, STATES)
    # The states of a running system, which is often empty.
    visited = [np.zeros(1000)]
    while len(visited) < STATES // 1000:
        visited.append(policy(visited[-1]) * (random.random(1000) < p))
    yield "visited", np.transpose(visited).ravel()


def milliseconds(work: Callable[[], object]) -> float:
    def once() -> float:
        start = time.process_time()
        work()
        return time.process_time() - start

    return 1000 * min(once() for _ in range(TIMINGS))


def main() -> None:
    print("| p | d | Deadline | Pieces | States | Policy, ms | numpy.interp, ms | Ratio |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- |")
    worst = 0.0
    for p, d, deadline in MODELS:
        policy = deferlab.solve(p=p, psi=2, d=d, deadline=deadline).policy
        ends = np.array([0, *(piece.end for piece in policy.pieces())])
        for order, states in orders(policy, p, ends[-1]):
            ours = milliseconds(partial(policy, states))
            theirs = milliseconds(partial(np.interp, states, ends, policy(ends)))
            worst = max(worst, ours / theirs)
            times = f"{ours:.1f} | {theirs:.1f} | {ours / theirs:.2f}"
            print(f"| {p} | {d} | {deadline} | {len(ends) - 1:,} | {order} | {times} |")
    outcome = "met" if worst <= TARGET else "MISSED"
    print(f"\nThe worst ratio is {worst:.2f}. The target of {TARGET} is {outcome}.")


if __name__ == "__main__":
    main()
