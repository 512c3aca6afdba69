import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import deferlab


def test_verdicts_agree_with_the_command_line(command_line):
    ids = ["lemma-4.3", "lemma-4.2"]
    ours, theirs = deferlab.verify(ids, digits=20), command_line("verify", *ids)["claims"]
    assert [(x.id, x.verdict) for x in ours] == [(x["id"], x["verdict"]) for x in theirs]
    assert ours["lemma-4.3"].verdict == "refuted"
    values = {x["name"]: Decimal(x["value"]) for x in theirs[0]["counterexample"]["values"]}
    assert ours[0].counterexamples[0].values == values


def test_every_claim_comes_out_as_recorded():
    found = deferlab.verify()
    assert found and len(found) > 20
    assert {claim.source for claim in found} == {"paper", "draft", "ours"}


def test_own_parameters_replace_the_sample(command_line):
    own = {"p": Fraction(3, 4), "psi": 2, "d": 0}
    verdict = deferlab.verify("lemma-4.2", **own)[0].verdict
    assert verdict == command_line("verify", "lemma-4.2", **own)["claims"][0]["verdict"] != "holds"


@pytest.mark.parametrize(
    "grid",
    [
        {"p": "0:1:5", "psi": "1:2:2", "d": "0:4:3"},
        {"p": "0.1:0.9:3", "psi": 2, "d": 1, "waiting": "linear", "digits": 30},
        {"p_after_idle": "0.1:0.2:2", "p_after_busy": "0.5:0.7:2", "psi": 2, "d": 0.3},
        {"p": 0.5, "psi": 2, "d": "0.5:1:2", "deadline": "1:3:3", "tolerance": 1e-6},
    ],
    ids=str,
)
def test_a_sweep_agrees_with_the_command_line(grid, command_line):
    ours, theirs = deferlab.sweep(**grid), command_line("sweep", **grid)["points"]
    assert len(ours) == len(theirs)
    number = Decimal if "digits" in grid else float
    for row, point in enumerate(theirs):
        assert ours["regime"][row] == point["regime"]
        for name in ("p", "psi", "d", "optimal_cost", "nash_cost", "price_of_anarchy"):
            cell = ours[name][row]
            assert math.isnan(cell) if point[name] is None else cell == number(point[name])


def test_lists_and_ranges_give_the_same_rows_in_the_same_order():
    ranges = {"p": "0:1:3", "psi": "1:2:2", "d": "1:4:4"}
    lists = {"p": np.linspace(0, 1, 3), "psi": [1, Fraction(2)], "d": range(1, 5)}
    expected = deferlab.sweep(**ranges, deadline=[1, 2]).to_pandas()
    assert len(expected) == 48
    for names in (["p"], ["psi"], ["d"], ["p", "d"], ["p", "psi", "d"]):
        grid = ranges | {name: lists[name] for name in names}
        assert deferlab.sweep(**grid, deadline=[1, 2]).to_pandas().equals(expected)


def test_the_bounds_of_a_sweep_hold_the_exact_cost():
    table = deferlab.sweep("0:1:41", 2, 1)
    for p, low, high in zip(
        *(table[name] for name in ("p", "optimal_cost_low", "optimal_cost_high")), strict=True
    ):
        assert float(low) <= deferlab.solve(p, 2, 1, digits=40).average_cost <= float(high)


@pytest.mark.parametrize(
    "problem",
    [
        {"p": 0.85, "psi": 2, "d": 1, "criterion": "nash"},
        {"demands": {1: 0.2, 3: 0.7}, "d": 1},
        {"p_after_idle": 0.1, "p_after_busy": 0.7, "psi": 2, "d": 0.3, "deadline": 3},
    ],
    ids=str,
)
def test_a_simulation_agrees_with_the_command_line(problem, command_line):
    run = {"slots": 100_000, "seed": 7}
    ours, theirs = deferlab.simulate(**problem, **run), command_line("simulate", **problem, **run)
    for name in ("average_cost", "standard_error", "exact_average_cost"):
        assert getattr(ours, name) == float(theirs[name])
    assert ours.cycles == theirs["cycles"]
    assert ours.interval_holds_exact == theirs["interval_holds_exact"]
    assert deferlab.simulate(**problem, slots=1e5, seed=8).average_cost != ours.average_cost
