"""Handing a file or a data frame to the library's reader of tables. A frame goes as CSV text."""

from __future__ import annotations

import os
import sys
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, TypeGuard

from ._arguments import Path, choice

if TYPE_CHECKING:
    import pandas


def is_frame(value: object) -> TypeGuard[pandas.DataFrame]:
    """Say whether `value` is a data frame, without importing pandas."""
    module = sys.modules.get("pandas")
    return module is not None and isinstance(value, module.DataFrame)


def is_series(value: object) -> TypeGuard[pandas.Series[Any]]:
    """Say whether `value` is one column of pandas, with its index."""
    module = sys.modules.get("pandas")
    return module is not None and isinstance(value, module.Series)


class Source:
    """A table, which is in a file that the library reads, or else in a data frame."""

    def __init__(self, table: Path | pandas.DataFrame) -> None:
        is_path = isinstance(table, str | os.PathLike)
        is_parquet = is_path and str(table).lower().endswith((".parquet", ".pq"))
        self._table = _read_parquet(table) if is_parquet else table

    def column(self, label: Hashable) -> str:
        """Name a column for the library. A frame's own label comes before a number from 1."""
        is_own = is_frame(self._table) and label in self._table.columns
        return _heading(label) if is_own else str(label)

    def holds_durations(self, label: Hashable) -> bool:
        """Say whether that column, or the index, holds durations. They are written in seconds."""
        if not is_frame(self._table):
            return False
        kinds = dict(self._table.dtypes.items())
        return kinds.get(label, self._table.index.dtype).kind == "m" and (
            label in kinds or label == (self._table.index.name or "time")
        )

    def fields(self, sheet: str | None, decimal: str | None) -> dict[str, Any]:
        """Return what the library needs to read the table."""
        table = self._table
        # In a file 1.234 can be over a thousand, but not where the decimal marks are all ours.
        if is_frame(table) and decimal is None and not _has_decimal_commas(table):
            decimal = "point"
        return {
            "file": None if is_frame(table) else table,
            "text": _as_csv(table) if is_frame(table) else "",
            "sheet": None if sheet is None else choice("sheet", sheet),
            "decimal": None if decimal is None else choice("decimal", decimal),
        }


def _read_parquet(path: Any) -> pandas.DataFrame:
    try:
        import pandas

        # Given the name, pandas would also follow a URL.
        with open(path, "rb") as file:
            return pandas.read_parquet(file)
    except ImportError:
        raise ValueError("Parquet is read through pandas; install pandas and pyarrow") from None
    except (OSError, ValueError) as error:
        raise ValueError(f"cannot read {os.fsdecode(path)}: {error}") from None


def _has_decimal_commas(frame: pandas.DataFrame) -> bool:
    """Say whether a column holds text that is a number with a comma, such as "2,5"."""
    texts = (column for _, column in frame.items() if column.dtype.kind in "OU")
    return any(column.astype(str).str.fullmatch(r"[-+\d. ]*\d,\d[\d.,]*").any() for column in texts)


def _heading(label: Hashable) -> str:
    """Name a column. A number would be taken for a cell, and so gets a word before it."""
    name = ".".join(str(x) for x in label if x != "") if isinstance(label, tuple) else str(label)
    return f"column {name}" if name.isdigit() else name


def _as_csv(frame: pandas.DataFrame) -> str:
    """Write the columns, and an index that has a name or holds times. Durations become seconds."""
    import pandas

    index = frame.index
    of_times = pandas.DatetimeIndex | pandas.TimedeltaIndex | pandas.PeriodIndex
    if isinstance(index, of_times) and index.name is None:
        frame = frame.rename_axis("index" if "time" in frame.columns else "time")
    is_named = any(name is not None and name not in frame.columns for name in frame.index.names)
    frame = frame.reset_index(drop=not is_named, allow_duplicates=True)
    for place, kind in enumerate(frame.dtypes):
        if kind.kind == "m":
            frame.isetitem(place, frame.iloc[:, place].dt.total_seconds().to_numpy())
        elif isinstance(kind, pandas.PeriodDtype):
            frame.isetitem(place, frame.iloc[:, place].dt.start_time.to_numpy())
    frame.columns = pandas.Index([_heading(label) for label in frame.columns])
    return frame.to_csv(index=False, lineterminator="\n")
