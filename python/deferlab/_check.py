"""`check`: handing a policy in any form to the library."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from . import _arguments, _frames, _grade, _native, _sampling
from ._arguments import (
    Demands,
    Number,
    Path,
    ProblemOptions,
    Waiting,
    choice,
    floats,
    optional,
    text,
)
from ._grade import Grade
from ._library import call, decode, warn
from ._policy import Policy
from ._solve import Solution

if TYPE_CHECKING:
    import pandas

Candidate: TypeAlias = (
    "ArrayLike | Callable[..., Any] | Path | pandas.DataFrame | Solution[Any] | Policy[Any]"
)
Between: TypeAlias = Literal["step", "nearest", "linear"]


class CheckOptions(ProblemOptions, total=False):
    """The keywords of `check`, besides `max_error`."""

    p: Number | None
    psi: Number | None
    d: Number | None
    between: Between | None
    zero_below: Number
    size: ArrayLike | None
    recent: ArrayLike | None
    points: int | None
    vectorized: bool
    most_pending: Number | None
    columns: tuple[Hashable, Hashable] | None
    sheet: str | None
    decimal: Literal["point", "comma"] | None


def _refuse_unused(owner: str, **given: object) -> None:
    for name, value in given.items():
        if value is not None:
            raise ValueError(f"{name} is only for a policy that is given as {owner}; leave it out")


def _arrays(states: Any, actions: object, size: object, recent: object) -> dict[str, Any]:
    if actions is None and isinstance(states, tuple) and len(states) == 2:
        states, actions = states
    elif actions is None:
        rows = floats("a policy that is not a function, a path or a data frame", states)
        # In a square, nothing tells the rows from the columns.
        if rows.ndim != 2 or rows.shape.count(2) != 1:
            raise ValueError(
                "give the states and the actions as two arrays, as in check(x, u, ...)"
            )
        states, actions = rows.T if rows.shape[1] == 2 else rows
    table: dict[str, Any] = {"size": None, "recent": None}
    for name, values in (("pending", states), ("deferred", actions), ("size", size)):
        if name != "size" or values is not None:
            column = floats(f"the column {name}", values)
            if column.ndim != 1 and column.shape[1:] != (1,):
                raise ValueError(f"the column {name} must have one dimension, not {column.ndim}")
            table[name] = column.flatten()
    if recent is not None:
        slots = floats("recent", recent)
        if slots.ndim not in (1, 2):
            raise ValueError("recent must have a row of sizes for each state")
        table["recent"] = (slots if slots.ndim == 2 else slots[:, None]).tolist()
    return table


def _written(
    table: Path | pandas.DataFrame,
    columns: tuple[Hashable, Hashable] | None,
    sheet: str | None,
    decimal: str | None,
) -> dict[str, Any]:
    if columns is not None and (isinstance(columns, str) or len(columns) != 2):
        raise ValueError("columns must name two: that of the states, and that of the actions")
    source = _frames.Source(table)
    return source.fields(sheet, decimal) | {
        "columns": None if columns is None else tuple(map(source.column, columns))
    }


def check(
    policy: Candidate,
    actions: ArrayLike | None = None,
    *,
    p: Number | None = None,
    psi: Number | None = None,
    d: Number | None = None,
    demands: Demands | None = None,
    p_after_idle: Number | None = None,
    p_after_busy: Number | None = None,
    deadline: Number | None = 2,
    waiting: Waiting = "fixed",
    criterion: _arguments.Criterion = "optimal",
    tolerance: Number | None = None,
    max_error: Number | None = None,
    between: Between | None = None,
    zero_below: Number = 0,
    size: ArrayLike | None = None,
    recent: ArrayLike | None = None,
    points: int | None = None,
    vectorized: bool = False,
    most_pending: Number | None = None,
    columns: tuple[Hashable, Hashable] | None = None,
    sheet: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
) -> Grade:
    """Grade a policy: its average cost beside the optimum's, and how much it loses in any state.

    The problem is given as for `solve`.

    Args:
        policy: An array of states, with `actions`; a function; a data frame or the path of a table,
            with the columns `pending` and `deferred`; or a policy from `solve`. A function is called
            as `f(pending)`; with several sizes or no deadline as `f(pending, size)`; and under a
            deadline of 3 or more as `f(pending, size, recent)`. It is sampled, and the grade is
            that of the samples.
        actions: The work that is left for the next slot, in each of the states.
        criterion: What `max_error` limits: for "optimal" the relative error of the average cost,
            and for "nash" the regret.
        max_error: Gives the grade a `verdict`.
        between: What holds between two states: the action of the lower one if "step", that of the
            closer one if "nearest", and a straight line if "linear". The default is "step" for a
            table. For a function it is "linear", with a step at each jump that is located.
        zero_below: Actions below this count as 0, and so pay no fixed fee.
        size: For arrays, the size of the request that the slot brings in each state, or 0 for none.
        recent: For arrays under a deadline of L slots, a row for each state with the sizes that the
            L - 2 slots before it brought, oldest first.
        points: For a function, the evenly spaced states in each situation. The default is 10,001,
            or fewer if there are many situations. Jumps and kinks are located with more samples.
        vectorized: Calls a function on arrays of states, and not on one float at a time.
        most_pending: For a function under no deadline, a backlog that it never passes.
        columns: For a file or a frame, the columns of the states and of the actions, by their names
            or their numbers from 1.
        sheet: The sheet of a workbook.
        decimal: The decimal mark of a file.

    Raises:
        ValueError: If an action is out of its range, or the states do not cover theirs. A poor
            policy is no error. What a function raises is passed on.

    >>> grade = check([0, 2], [0, 0], p=0.5, psi=2, d=1)
    >>> round(grade.average_cost, 6), round(grade.optimal_average_cost, 6)
    (2.0, 1.914214)
    """
    problem = _arguments.problem(
        p, psi, d, demands, p_after_idle, p_after_busy, deadline, waiting, criterion, tolerance
    )
    request: dict[str, object] = {
        "zero_below": text("zero_below", zero_below),
        "max_error": optional("max_error", max_error),
        "jump_width": 0.0,
    }
    given: Any = policy.policy if isinstance(policy, Solution) else policy
    is_written = isinstance(given, str | os.PathLike) or _frames.is_frame(given)
    is_sampled = callable(given) and not isinstance(given, Policy)
    usual = "linear" if is_sampled else "step"
    request["between"] = usual if between is None else choice("between", between)
    if is_written or callable(given):
        _refuse_unused("arrays", actions=actions, size=size, recent=recent)
    if not is_written:
        _refuse_unused("a file or a data frame", columns=columns, sheet=sheet, decimal=decimal)
    if not is_sampled:
        _refuse_unused("a function of your own", points=points, most_pending=most_pending)

    if is_written:
        request["source"] = _written(given, columns, sheet, decimal)
    elif is_sampled:
        table = _sampling.columns(given, problem, points, vectorized, most_pending)
        request["source"] = table
        request["jump_width"] = _sampling.JUMP_WIDTH * float(table["pending"].max())
    elif isinstance(given, Policy):
        request["source"] = given._answer
    else:
        request["source"] = _arrays(given, actions, size, recent)

    try:
        graded, summary = call(_native.grade, problem, request)
    except ValueError as error:
        if is_sampled:
            raise ValueError(_sampling.in_states(str(error), table)) from None
        raise
    fields = decode(summary)
    if is_sampled:
        fields["warnings"] = [_sampling.in_states(text, table) for text in fields["warnings"]]
        fields["notes"] += (
            f"The function was sampled at {fields['rows']:,} states. This is the grade of that "
            "table, and the function can differ from it between them.",
        )
    grade = _grade.build(problem, graded, fields)
    for warning in grade.warnings:
        warn(warning)
    return grade
