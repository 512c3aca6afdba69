"""`sweep`, and its result."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _display, _native
from ._arguments import Number, Waiting, choice, deadline_text, optional, text
from ._library import call

if TYPE_CHECKING:
    import pandas

Values: TypeAlias = Number | Iterable[Number]

# A notebook shows this many rows from each end.
_SHOWN = 5


class Sweep:
    """A table with a row for each point of a grid. `table["optimal_cost"]` is a column's array.

    The columns are `p`, `psi`, `d`, `optimal_cost`, `nash_cost`, `price_of_anarchy`, `regime`,
    `equilibrium`, `deadline`, `p_after_idle`, `p_after_busy`, and the bounds `optimal_cost_low` and
    `optimal_cost_high`. The four from `nash_cost` on are known at two slots alone, and are
    otherwise NaN or None. No deadline is written as infinity.
    """

    def __init__(self, columns: dict[str, NDArray[Any]]) -> None:
        self._columns = columns

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the columns."""
        return tuple(self._columns)

    def keys(self) -> tuple[str, ...]:
        """Return the names of the columns, so that `dict(table)` works."""
        return self.columns

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self._columns[column]

    def __contains__(self, column: object) -> bool:
        return column in self._columns

    # Loop over a column, or over the rows of `to_pandas()`.
    __iter__ = None

    def __len__(self) -> int:
        return len(self._columns["p"])

    def to_pandas(self) -> pandas.DataFrame:
        """Return the table as a data frame. This needs pandas."""
        import pandas

        return pandas.DataFrame(self._columns)

    def __repr__(self) -> str:
        return f"<Sweep of {len(self):,} points, with the columns {', '.join(self.columns)}>"

    def _repr_html_(self) -> str:
        hidden = {"optimal_cost_low", "optimal_cost_high"}
        if (self["deadline"] == 2).all():
            hidden.add("deadline")
        if (self["p_after_idle"] == self["p_after_busy"]).all():
            hidden |= {"p_after_idle", "p_after_busy"}
        names = [name for name in self.columns if name not in hidden]
        count = len(self)
        places = range(count) if count <= 3 * _SHOWN else [*range(_SHOWN), *range(-_SHOWN, 0)]
        rows: list[list[object]] = [[self[name][i] for name in names] for i in places]
        if len(rows) < count:
            rows.insert(_SHOWN, ["…"] + [None] * (len(names) - 1))
        return _display.section(f"Sweep of {count:,} points", _display.table(names, rows))


def _texts(write: Callable[[object], str], values: object) -> list[str]:
    if isinstance(values, np.ndarray) and values.ndim == 0:
        values = values[()]
    if isinstance(values, Iterable) and not isinstance(values, str | bytes):
        return [write(value) for value in values]
    return [write(values)]


def _column(name: str, cells: NDArray[np.float64] | list[str]) -> NDArray[Any]:
    if isinstance(cells, np.ndarray):
        return cells
    read = str if name in ("regime", "equilibrium") else Decimal
    values = {cell: read(cell) if cell else None for cell in set(cells)}
    return np.array([values[cell] for cell in cells], dtype=object)


def sweep(
    p: Values | None = None,
    psi: Values | None = None,
    d: Values | None = None,
    *,
    p_after_idle: Values | None = None,
    p_after_busy: Values | None = None,
    deadline: Number | Iterable[Number | None] | None = 2,
    waiting: Waiting = "fixed",
    tolerance: Number | None = None,
    digits: int | None = None,
) -> Sweep:
    """Compute the optimal and the equilibrium's costs at every combination of some parameters.

    The parameters are those of `solve`, for one size. Each is a number, a list or array of numbers,
    or a range "FROM:TO:COUNT" of that many evenly spaced values with both ends. Ranges are exact,
    and much faster than lists. From row to row the deadline changes fastest, then `d`, `psi`, `p`
    or `p_after_busy`, and `p_after_idle`.

    By default numbers are floats with 14 significant digits, of which the last may be off by one.
    With `digits` they are correctly rounded `Decimal`s. Past two slots, a cost is the shortest
    decimal between its bounds.

    Raises:
        ValueError: If `solve` refuses a point, or the grid has over 5,000,000.

    >>> sweep(p="0:1:3", psi=2, d=1)["optimal_cost"].round(4)
    array([0.    , 1.9142, 4.    ])
    """
    if psi is None or d is None:
        raise ValueError("give psi and d, each as a number, a list or a range such as '0:1:101'")
    axes = {"p": p, "psi": psi, "d": d, "p_after_idle": p_after_idle, "p_after_busy": p_after_busy}
    grid: dict[str, object] = {
        name: None if values is None else _texts(partial(text, name), values)
        for name, values in axes.items()
    }
    grid["deadline"] = ",".join(_texts(deadline_text, deadline))
    grid["waiting"] = choice("waiting", waiting)
    grid["tolerance"] = optional("tolerance", tolerance)
    grid["digits"] = optional("digits", digits)
    return Sweep({name: _column(name, cells) for name, cells in call(_native.sweep, grid)})
