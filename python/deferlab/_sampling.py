"""Making a table from a policy that is given as a function."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Number, floats
from ._library import call, decode

Vector = NDArray[np.float64]

# By default the situations share this many states, and each gets a number within these limits.
_STATES = 40_000
_POINTS = (101, 10_001)

# The library takes no longer table. Half of its rows are left for locating jumps.
_MOST_STATES = _native.MAX_ROWS // 2

# A change of action by this many spacings of the grid is followed up as a jump.
_STEEP = 2

# So many halvings take a spacing down to about the rounding of a float.
_HALVINGS = 40


def _actions(
    function: Callable[..., object], vectorized: bool, situation: tuple[object, ...], states: Vector
) -> Vector:
    if vectorized:
        # The function gets a copy, which it is free to change.
        results = function(states.copy(), *situation)
    else:
        results = [np.squeeze(np.asarray(function(x, *situation))) for x in states.tolist()]
    actions = floats("what the function returns", results)
    if actions.size != states.size:
        raise ValueError("the function must return one action for each state")
    actions = actions.flatten()
    for place in np.flatnonzero(~np.isfinite(actions))[:1]:
        arguments = ", ".join(map(repr, (float(states[place]), *situation)))
        raise ValueError(
            f"the function gives {actions[place]} at ({arguments}), which is no action"
        )
    return actions


def _sample(at: Callable[[Vector], Vector], top: float, points: int) -> tuple[Vector, Vector]:
    """Sample evenly, and then halve each interval that may hold a jump, with as many states again."""
    states = np.linspace(0, top, points if top > 0 else 1)
    actions, steep = at(states), _STEEP * top / (points - 1)
    for _ in range(_HALVINGS):
        middles = (states[:-1] + states[1:]) / 2
        may_jump = (np.abs(np.diff(actions)) > steep) | np.diff(actions > 0)
        places = np.flatnonzero(may_jump & (states[:-1] < middles) & (middles < states[1:]))
        if not 0 < len(places) <= 2 * points - len(states):
            break
        actions = np.insert(actions, places + 1, at(middles[places]))
        states = np.insert(states, places + 1, middles[places])
    return states, actions


def columns(
    function: Callable[..., object],
    problem: Mapping[str, Any],
    points: int | None,
    vectorized: bool,
    most_pending: Number | None,
) -> dict[str, Any]:
    """Return the columns of a table with the function's actions in each situation of `problem`."""
    situations = decode(call(_native.situations, problem))
    if points is None:
        points = min(max(_STATES // len(situations), _POINTS[0]), _POINTS[1])
        points = max(min(points, _MOST_STATES // len(situations)), 2)
    if not isinstance(points, int | np.integer) or not 2 <= points <= _MOST_STATES / len(
        situations
    ):
        most = _MOST_STATES // len(situations)
        raise ValueError(f"points must be an int from 2 to {most:,} for this problem")
    if (situations[0]["most_pending"] is None) != (most_pending is not None):
        raise ValueError(
            "most_pending is the largest backlog at which a function is sampled; give it with "
            "deadline=None, and only then"
        )
    cap = None if most_pending is None else float(floats("most_pending", most_pending))
    if cap is not None and not 0 < cap < np.inf:
        raise ValueError("most_pending must be a number above 0")

    # The function is told only what can differ from one situation to another.
    told = 2 if situations[0]["recent"] else 1 if len(situations) > 1 else 0
    pending, deferred, sizes, recent = [], [], [], []
    for situation in situations:
        at = partial(
            _actions, function, vectorized, (situation["size"], situation["recent"])[:told]
        )
        states, actions = _sample(at, cap or situation["most_pending"], int(points))
        pending.append(states)
        deferred.append(actions)
        sizes.append(np.full(len(states), situation["size"], dtype=np.float64))
        recent += [situation["recent"]] * len(states)
    return {
        "pending": np.concatenate(pending),
        "deferred": np.concatenate(deferred),
        "size": np.concatenate(sizes),
        "recent": recent if told == 2 else None,
    }
