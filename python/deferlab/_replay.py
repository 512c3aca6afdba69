"""`replay`, and its result."""

from __future__ import annotations

import os
from collections.abc import Hashable
from dataclasses import asdict, astuple, dataclass, field
from datetime import timedelta
from typing import TYPE_CHECKING, Any, Literal

from . import _arguments, _display, _frames, _native
from ._arguments import Number, Path, Waiting, choice, deadline_text, optional
from ._library import call, decode, reword, warn

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True)
class Outcome:
    """One policy's totals over a log.

    Attributes:
        name: The policy, such as "never-defer" or "adaptive".
        total_cost: Service and waiting together.
        service_cost: The sum of the squared loads.
        waiting_cost: The sum of the waiting costs.
        peak_load: The greatest load of a slot.
        share_deferred: The share of all demand that waits at least one slot.
        loses_to_never_defer: Whether it costs more than never deferring.
        is_causal: Whether it decides from the past and the present alone, so that it could be run.
    """

    name: str
    total_cost: float
    service_cost: float
    waiting_cost: float
    peak_load: float
    share_deferred: float
    loses_to_never_defer: bool
    is_causal: bool


@dataclass(frozen=True)
class Fit:
    """The model that fits a log, and how far the log is from it.

    Attributes:
        arrival_probability: The share of slots that are busy.
        mean_demand: The mean demand of a busy slot.
        demands: At most 64 sizes that stand for the demands, each with its probability.
        variation: The standard deviation of the demands over their mean.
        busy_after_busy: The share of busy slots among those that follow a busy one, if any do.
        busy_after_empty: The same after an empty slot.
        correlation: The correlation of each slot's demand with the next one's.
        assessment: What all that means, in sentences.
    """

    arrival_probability: float
    mean_demand: float
    demands: tuple[tuple[float, float], ...]
    variation: float
    busy_after_busy: float | None
    busy_after_empty: float | None
    correlation: float | None
    assessment: tuple[str, ...]


@dataclass(frozen=True)
class Replay:
    """What each policy would have cost on a log, in floats.

    Attributes:
        policies: Each policy's totals, by its name.
        recommended: The cheapest of the policies that could be run.
        saving: What that one saves, as a share of the cost of never deferring.
        least_cost_bounds: Bounds on the cost of the cheapest schedule of all.
        d: The waiting cost that was used.
        deadline: The deadline, in slots.
        requests: How many requests were read.
        skipped_rows: How many bad rows were left out.
        slots: The slots from the first request's to the last one's.
        busy_slots: Those with a positive demand.
        first_time: The time of the first request as it was understood, in ISO 8601.
        last_time: The same for the last.
        fit: The model that fits the log.
        reading: How the log was read, in sentences.
        warnings: Why it may have been misread. Each is also given as a `UserWarning`.
    """

    policies: dict[str, Outcome] = field(repr=False)
    recommended: str
    saving: float
    least_cost_bounds: tuple[float, float] = field(repr=False)
    d: float
    deadline: int
    requests: int
    skipped_rows: int
    slots: int
    busy_slots: int = field(repr=False)
    first_time: str = field(repr=False)
    last_time: str = field(repr=False)
    fit: Fit = field(repr=False)
    reading: tuple[str, ...] = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)

    def to_pandas(self) -> pandas.DataFrame:
        """Return a data frame with a row for each policy. This needs pandas."""
        import pandas

        return pandas.DataFrame(map(asdict, self.policies.values())).set_index("name")

    def _repr_html_(self) -> str:
        header = ("policy", "total cost", "service", "waiting", "peak load", "share deferred")
        rows = [
            (x.name, *(float(f"{cell:.6g}") for cell in astuple(x)[1 : len(header)]))
            for x in self.policies.values()
        ]
        notes = [
            f"Of the policies that could be run, {self.recommended} is the cheapest. It saves "
            f"{self.saving:.1%} of the cost of never deferring. clairvoyant knows the whole log."
        ]
        if "optimal" in self.policies:
            notes.append(
                "paper-heuristic and optimal were fitted on this same log, which flatters them."
            )
        return _display.section(
            f"Replay of {self.requests:,} requests from {self.first_time} to {self.last_time}, "
            f"with d = {self.d:.6g} and deadline = {self.deadline}",
            _display.table(header, rows),
            _display.paragraphs([" ".join(notes), " ".join(self.reading)]),
            _display.paragraphs(self.warnings, "Warning"),
        )


def _slot_text(slot: str | timedelta) -> str:
    if isinstance(slot, timedelta):
        return f"{slot // timedelta(microseconds=1)}us"
    if not isinstance(slot, str):
        raise TypeError("slot must be a timedelta, or a length with its unit such as '30m'")
    return slot


def replay(
    log: Path | pandas.DataFrame | pandas.Series[Any],
    *,
    slot: str | timedelta,
    d: Number | None = None,
    relative_d: Number | None = None,
    waiting: Waiting = "fixed",
    deadline: Number = 2,
    schedule: Path | None = None,
    plot: Path | None = None,
    time: Hashable | None = None,
    size: Hashable | None = None,
    unit_sizes: bool = False,
    sheet: str | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    time_unit: Literal["s", "ms", "us", "ns", "excel"] | None = None,
    skip_bad_rows: bool = False,
    swap_day_month: bool = False,
    ignore_zone_names: bool = False,
) -> Replay:
    """Follow each policy through a log, which has a time and a size for each request.

    The columns and their forms are found from the log. What is unclear is an error, which names the
    argument that settles it.

    Args:
        log: A pandas data frame, a series of sizes by their times, or the path of a file: CSV, TSV,
            JSON, JSON Lines, SWF or the output of sacct, each also under gzip; xlsx, xls or ods; or
            Parquet, through pandas. The rows of a frame are numbered as in a CSV file, so that the
            first is row 2.
        slot: The length of a slot, such as "500ms", "30m" or "1d", or a `timedelta`.
        d: The fee for deferring, in squared units of size, or its rate.
        relative_d: In place of `d`: deferring one mean demand costs this many times its square.
        waiting: Deferring u costs d if "fixed", d·u if "linear" and d·u² if "quadratic".
        deadline: The slots within which a request must be finished, from 1 to 256.
        schedule: A CSV file in which to write what each policy does in each slot.
        plot: An SVG file in which to draw the load under each policy.
        time: The column of times, by its name or its number from 1. "DATE+CLOCK" joins two.
        size: The column of sizes, in the same way.
        unit_sizes: Gives every request the size 1.
        sheet: The sheet of a workbook, or the key under which JSON has its records.
        date_order: The order of a date such as 01/02/2024.
        decimal: The decimal mark of the sizes.
        time_unit: What a time that is a plain number counts.
        skip_bad_rows: Goes on past rows that cannot be read, and counts them.
        swap_day_month: Swaps day and month where the day is at most 12, to undo a misreading.
        ignore_zone_names: Takes a time as written where it names a zone without an offset.

    Raises:
        ValueError: If the log cannot be read, or is past a limit.
    """
    if _frames.is_series(log):
        log = log.to_frame("size" if log.name is None else log.name)
    if not isinstance(log, str | os.PathLike) and not _frames.is_frame(log):
        raise TypeError(f"log must be a path or a pandas data frame, not {type(log).__name__}")
    file = log if isinstance(log, str | os.PathLike) else None
    _arguments.refuse_shared_files(log=file, schedule=schedule, plot=plot)
    _arguments.refuse_other_than_svg(plot)
    source = _frames.Source(log)
    if source.holds_durations("time" if time is None else time):
        time, time_unit = "time" if time is None else time, "s"
    request = {
        "slot": _slot_text(slot),
        "d": optional("d", d),
        "relative_d": optional("relative_d", relative_d),
        "waiting": choice("waiting", waiting),
        "deadline": deadline_text(deadline),
        "schedule": schedule,
        "plot": plot,
        "time": None if time is None else source.column(time),
        "size": None if size is None else source.column(size),
        "unit_sizes": bool(unit_sizes),
        "date_order": None if date_order is None else choice("date_order", date_order),
        "time_unit": None if time_unit is None else choice("time_unit", time_unit),
        "skip_bad_rows": bool(skip_bad_rows),
        "swap_day_month": bool(swap_day_month),
        "ignore_zone_names": bool(ignore_zone_names),
        **source.fields(sheet, decimal),
    }
    fields = decode(call(_native.replay, request))
    fields["policies"] = {policy["name"]: Outcome(**policy) for policy in fields["policies"]}
    fields["fit"] = Fit(**fields["fit"] | {"demands": tuple(map(tuple, fields["fit"]["demands"]))})
    for name in ("reading", "warnings"):
        fields[name] = tuple(map(reword, fields[name]))
    for warning in fields["warnings"]:
        warn(warning)
    return Replay(**fields)
