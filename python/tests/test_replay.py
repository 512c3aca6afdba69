import gzip
from datetime import timedelta

import pandas as pd
import pytest

import deferlab

TERMS = {"slot": "30m", "relative_d": 0.1}


@pytest.fixture
def frame(log):
    return pd.read_csv(log, skiprows=1, parse_dates=["time"]).head(300)


@pytest.mark.parametrize(
    "terms", [TERMS, {"slot": "1h", "d": 3, "deadline": 3, "waiting": "linear"}]
)
def test_a_replay_agrees_with_the_command_line(terms, log, command_line, tmp_path):
    ours = deferlab.replay(log, **terms, schedule=tmp_path / "a.csv", plot=tmp_path / "a.svg")
    theirs = command_line(
        "replay", log, **terms, schedule=tmp_path / "b.csv", plot=tmp_path / "b.svg"
    )
    costs = {policy["name"]: float(policy["total_cost"]) for policy in theirs["policies"]}
    assert ours.to_pandas()["total_cost"].to_dict() == costs
    assert ours.recommended == theirs["recommended"]["policy"]
    assert ours.saving == float(theirs["recommended"]["saving"])
    assert (ours.d, ours.requests) == (float(theirs["d"]), theirs["requests"])
    for kind in ("csv", "svg"):
        assert (tmp_path / f"a.{kind}").read_bytes() == (tmp_path / f"b.{kind}").read_bytes()


def test_every_form_of_one_log_gives_the_same_costs(frame, tmp_path):
    frame.to_csv(tmp_path / "log.csv", index=False)
    frame.to_parquet(tmp_path / "log.parquet")
    (tmp_path / "log.gz").write_bytes(gzip.compress((tmp_path / "log.csv").read_bytes()))
    expected = deferlab.replay(str(tmp_path / "log.csv"), **TERMS).policies
    before = frame.copy()
    forms = [
        tmp_path / "log.gz",
        tmp_path / "log.parquet",
        frame,
        frame.iloc[::-1],
        frame.set_index("time"),
        frame.set_index("time").rename_axis(None),
        frame.set_index("time")["size"],
        frame.assign(time=frame["time"].dt.tz_localize("UTC").dt.tz_convert("Europe/Paris")),
        frame.assign(time=frame["time"].dt.to_period("s")),
        frame.assign(note='a "b",\nc'),
        frame.convert_dtypes(dtype_backend="pyarrow"),
    ]
    for form in forms:
        assert deferlab.replay(form, **TERMS).policies == expected
    assert frame.equals(before)
    elapsed = frame.assign(time=frame["time"] - frame["time"][0])
    assert deferlab.replay(elapsed, **TERMS).policies == expected
    assert deferlab.replay(elapsed.set_index("time"), **TERMS).policies == expected
    unnamed = frame.set_axis([0, 1], axis=1)
    slot = timedelta(minutes=30)
    assert deferlab.replay(unnamed, slot=slot, relative_d=0.1, time=0, size=1).policies == expected


@pytest.mark.filterwarnings("ignore:All 3 requests fall in one slot")
def test_the_floats_of_a_frame_are_never_taken_for_grouped_thousands(frame):
    frame = frame.head(3).assign(size=[1.234, 2.345, 3.456])
    found = deferlab.replay(frame, slot="1d", d=1)
    assert found.fit.mean_demand == pytest.approx(7.035)
    in_words = frame.assign(size=["1,5", "2,5", "3,25"])
    assert deferlab.replay(in_words, slot="1d", d=1).fit.mean_demand == 7.25


def test_a_missing_size_is_an_error_that_names_the_keyword_that_skips_it(frame):
    frame.loc[5, "size"] = None
    with pytest.raises(ValueError, match="row 7.*skip_bad_rows=True"):
        deferlab.replay(frame, **TERMS)
    with pytest.warns(UserWarning, match="Skipped 1 of 300 rows"):
        assert deferlab.replay(frame, **TERMS, skip_bad_rows=True).skipped_rows == 1


def test_the_log_is_never_written_over(frame, tmp_path):
    file = tmp_path / "log.csv"
    frame.to_csv(file, index=False)
    with pytest.raises(ValueError, match="the same file"):
        deferlab.replay(file, **TERMS, schedule=tmp_path / "." / "log.csv")
