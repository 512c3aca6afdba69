"""Making a table from a policy that is given as a function."""

from __future__ import annotations

import re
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

# The library takes no longer table. Half of its rows are left for locating jumps and kinks.
_MOST_STATES = _native.MAX_ROWS // 2

# Nor does it take a backlog of more requests than this.
_MOST_REQUESTS = 10_000

# So many halvings take any spacing down to neighbouring floats.
_HALVINGS = 56

# Those may take as many samples again as the even ones, and at least enough for 16 jumps.
_LEAST_EXTRA = 16 * _HALVINGS

# An action that misses the line through its neighbours by this share of the states' range is at a
# jump or a kink.
_STRAIGHT = 1e-11

# Two samples that are at most this share of that range apart mark a jump. The library takes work
# that is much nearer than that to some whole requests for just those.
JUMP_WIDTH = 1e-11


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


def _bends(states: Vector, actions: Vector) -> Vector:
    """Return for each interval the less by which its two ends miss the line of their neighbours."""
    shares = (states[1:-1] - states[:-2]) / (states[2:] - states[:-2])
    misses = np.abs(actions[:-2] + shares * (actions[2:] - actions[:-2]) - actions[1:-1])
    bends = np.minimum(np.append(np.inf, misses), np.append(misses, np.inf))
    # The least action above 0 can cost the whole fee.
    return np.where(np.diff(actions > 0), np.inf, bends)


def _sample(
    at: Callable[[Vector], Vector], top: float, largest: float, points: int, extra: int
) -> tuple[Vector, Vector]:
    """Sample evenly and at whole requests, and then halve the intervals that bend the most."""
    even, width = np.linspace(0, top, points), JUMP_WIDTH * top
    wholes = np.append(np.arange(0, top - width, largest), top)
    states = np.union1d(wholes, even[np.abs(even - largest * np.round(even / largest)) > width])
    actions = at(states)
    for _ in range(_HALVINGS):
        bends, middles = _bends(states, actions), (states[:-1] + states[1:]) / 2
        is_whole = np.isin(states, wholes)
        is_done = (is_whole[:-1] | is_whole[1:]) & (np.diff(states) <= width)
        is_done |= (middles <= states[:-1]) | (middles >= states[1:]) | (bends <= _STRAIGHT * top)
        places = np.flatnonzero(~is_done)
        places = np.sort(places[np.argsort(-bends[places], kind="stable")][: extra // _HALVINGS])
        if len(places) == 0:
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
    largest = max(situation["size"] for situation in situations)
    if cap is not None and cap > _MOST_REQUESTS * largest:
        raise ValueError(f"most_pending must be at most {_MOST_REQUESTS:,} times the largest size")
    extra = min(max(int(points), _LEAST_EXTRA), _MOST_STATES // len(situations))
    pending, deferred, sizes, recent = [], [], [], []
    for situation in situations:
        at = partial(
            _actions, function, vectorized, (situation["size"], situation["recent"])[:told]
        )
        states, actions = _sample(at, cap or situation["most_pending"], largest, int(points), extra)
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


def in_states(message: str, table: Mapping[str, Any]) -> str:
    """Rewrite a message about the rows of `table`, which the function's owner has never seen."""

    def sample(match: re.Match[str]) -> str:
        article = "The" if match[1] == "R" else "the"
        return f"{article} sample at pending = {table['pending'][int(match[2]) - 1]:.9g}"

    message = re.sub(r"\b([Rr])ow (\d+)", sample, message)
    return message.replace("more row", "more sample").replace("the row", "the function")
