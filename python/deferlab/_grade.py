"""The result of `check`."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from . import _arguments, _display, _native
from ._arguments import Path
from ._library import call, reword

_LABELS = {
    "average_cost": "average cost",
    "relative_error": "relative error",
    "bellman_residual": "Bellman residual",
    "worst_excess_cost": "worst excess cost",
    "nash_regret": "Nash regret",
}


@dataclass(frozen=True)
class State:
    """A state at which, or next to which, a policy does worst by some measure.

    Attributes:
        pending: The work pending at the start of the slot.
        size: The size of the request that the slot brings, or 0.
        recent: The sizes that the slots before it brought, oldest first, where those matter.
        deferred: What the policy leaves for the next slot.
        better: The action that it loses to.
    """

    pending: float
    size: float
    recent: tuple[float, ...]
    deferred: float
    better: float


@dataclass(frozen=True, eq=False, repr=False)
class Grade:
    """How good a policy is. `print` it for a report.

    Each figure is the shortest decimal between its guaranteed `bounds`, and None if there is none.
    With `max_error`, a grade is true in an `if` or an `assert` if its verdict is "within".

    Attributes:
        problem: The problem, as text.
        average_cost: The policy's long-run cost per slot, from an empty system.
        optimal_average_cost: The least such cost of any policy.
        relative_error: The first over the second, less 1.
        bellman_residual: The most that a change of one action can gain, if the policy is followed
            afterwards. It is 0 just if the policy is optimal in every state.
        worst_excess_cost: The most by which following the policy from some state costs more than
            following the optimum from there. It is defined for a deadline of two slots.
        worst_state: The pending work in that state.
        nash_regret: The most that one agent can gain by deviating, if all others follow the policy.
        bounds: A lower and an upper bound on each figure that exists, by its name.
        states: Where each of the three worst cases occurs, by its name.
        missing: Why a figure is None, by its name.
        bounds_allow_for_rounding: Whether all bounds are guaranteed. If not, the optimum comes from
            floats, and its bounds are widened by an estimate of the rounding error.
        rows: The rows or pieces that were graded.
        max_error: The limit that was asked for, if any.
        verdict: "within" that limit, "beyond" it, or "undecided" if it lies between the bounds.
        warnings: What was mended or may have been misread. Each is also given as a `UserWarning`.
        notes: How the policy was read, and any caveats.
    """

    problem: dict[str, Any]
    average_cost: float
    optimal_average_cost: float
    relative_error: float
    bellman_residual: float | None
    worst_excess_cost: float | None
    worst_state: float | None
    nash_regret: float | None
    bounds: dict[str, tuple[float, float]]
    states: dict[str, State]
    missing: dict[str, str]
    bounds_allow_for_rounding: bool
    rows: int
    max_error: float | None
    verdict: Literal["within", "beyond", "undecided"] | None
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    _words: dict[str, str] = field(repr=False)
    _graded: _native.Graded | None = field(repr=False)

    def __bool__(self) -> bool:
        if self.verdict is None:
            raise ValueError("a grade is neither true nor false without a limit; give max_error")
        return self.verdict == "within"

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_graded": None}

    def plot(self, file: Path | None = None) -> str:
        """Return a drawing of the policy over the optimum as SVG, and write it to any `file`.

        A grade that was pickled keeps its figures, but not the policy, and so cannot be drawn.
        """
        _arguments.refuse_other_than_svg(file)
        if self._graded is None:
            raise ValueError("a grade that was pickled or copied cannot be drawn; call check again")
        return call(self._graded.plot, file)

    def _facts(self) -> list[tuple[str, str]]:
        rows = []
        for name, label in _LABELS.items():
            words, state = self._words[name], self.states.get(name)
            if name in self.missing:
                words = f"not given. {words}"
            elif state is not None and self.bounds[name][0] > 0:
                words += f", near pending = {state.pending:.9g}"
                if self.problem["demands"] or self.problem["deadline"] != "2":
                    words += f", size = {state.size:.9g}"
                if state.recent:
                    words += f", recent = {state.recent}"
                words += f", where it defers {state.deferred:.9g} and not {state.better:.9g}"
            rows.append((label, words))
        rows.insert(1, ("optimal average cost", _display.show(self.optimal_average_cost)))
        if self.verdict is not None:
            tested = "nash_regret" if self.problem["criterion"] == "nash" else "relative_error"
            place = "not known to be within" if self.verdict == "undecided" else self.verdict
            rows.append(
                ("verdict", f"the {_LABELS[tested]} is {place} max_error = {self.max_error}")
            )
        return rows

    def __str__(self) -> str:
        lines = [f"Grade for {_arguments.describe(self.problem)}"]
        lines += [f"  {label + ':':22}{words}" for label, words in self._facts()]
        return "\n".join([*lines, *self.notes, *(f"Warning: {text}" for text in self.warnings)])

    def __repr__(self) -> str:
        error = self._words["relative_error"]
        return f"<Grade for {_arguments.describe(self.problem)}: relative error {error}>"

    def _repr_html_(self) -> str:
        return _display.section(
            f"Grade for {_arguments.describe(self.problem)}",
            _display.facts(self._facts()),
            _display.paragraphs([" ".join(self.notes) or None]),
            _display.paragraphs(self.warnings, "Warning"),
            _display.picture(self.plot, "The policy, over the optimum"),
        )


def build(problem: dict[str, Any], graded: _native.Graded, fields: dict[str, Any]) -> Grade:
    """Make a grade from the `fields` that the library gives."""
    quantities = fields.pop("quantities")
    known = {name: parts for name, parts in quantities.items() if "value" in parts}
    words = {name: reword(parts["words"]) for name, parts in quantities.items()}
    bounds = {name: parts["bounds"] for name, parts in known.items()}
    bounds["optimal_average_cost"] = fields.pop("optimal_average_cost_bounds")
    states = {name: State(**parts["state"]) for name, parts in known.items() if "state" in parts}
    worst = states.get("worst_excess_cost")
    for name in quantities:
        fields[name] = float(known[name]["value"]) if name in known else None
    for name in ("warnings", "notes"):
        fields[name] = tuple(map(reword, fields[name]))
    return Grade(
        problem=problem,
        worst_state=None if worst is None else worst.pending,
        bounds=bounds,
        states=states,
        missing={name: words[name] for name in quantities if name not in known},
        _words=words,
        _graded=graded,
        **fields,
    )
