import copy
import itertools
import math
import pickle
import re
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import deferlab

FIGURE = {"p": 0.85, "psi": 2, "d": 1}
SIZES = {"demands": {1: 0.2, 3: 0.7}, "d": 1}
BURSTS = {"p_after_idle": 0.1, "p_after_busy": 0.7, "psi": 2, "d": 0.3}
EXACT = [
    FIGURE,
    FIGURE | {"criterion": "nash", "d": 2.5},
    FIGURE | {"criterion": "approximate"},
    FIGURE | {"waiting": "linear"},
    FIGURE | {"waiting": "quadratic", "criterion": "nash"},
    FIGURE | {"p": 0},
    FIGURE | {"p": 1},
    FIGURE | {"d": 0},
    {"p": "1/2", "psi": 2, "d": "27/8", "criterion": "nash"},
    BURSTS,
    BURSTS | {"criterion": "nash"},
]
SEARCHED = [
    SIZES,
    SIZES | {"criterion": "approximate", "tolerance": "1e-4"},
    SIZES | {"waiting": "quadratic", "deadline": 3, "tolerance": "1e-5"},
    BURSTS | {"deadline": 4, "tolerance": "1e-6"},
    {"p": 0.5, "psi": 2, "d": 0.5, "deadline": None, "tolerance": "1e-6"},
]


def as_pieces(listed):
    return [
        deferlab.Piece(
            Decimal(piece["from"]),
            Decimal(piece["to"]),
            piece["includes_from"],
            piece["includes_to"],
            Decimal(piece["slope"]),
            Decimal(piece["intercept"]),
        )
        for piece in listed
    ]


@pytest.mark.parametrize("problem", EXACT, ids=str)
def test_closed_forms_agree_with_the_command_line_to_the_last_digit(problem, command_line):
    ours = deferlab.solve(**problem, digits=40)
    theirs = command_line("solve", **problem, digits=40, at="0,1.5,2")
    assert ours.is_exact
    assert ours.average_cost == Decimal(theirs["average_cost"])
    assert ours.average_cost_bounds == tuple(map(Decimal, theirs["average_cost_bounds"]))
    assert ours.regime == theirs["regime"]
    assert ours.policy.pieces() == as_pieces(theirs["policies"][0]["pieces"])
    for name in ("price_of_anarchy", "worst_known_price_of_anarchy"):
        assert getattr(ours, name) == (Decimal(theirs[name]) if name in theirs else None)
    for state in theirs["at"]:
        assert ours.policy.exact(state["pending"], digits=40) == Decimal(state["deferred"])
        assert ours.policy(state["pending"]) == pytest.approx(float(state["deferred"]), rel=1e-14)
    floats = deferlab.solve(**problem)
    assert type(floats.average_cost) is float
    assert floats.average_cost == float(ours.average_cost)
    low, high = floats.average_cost_bounds
    assert low <= ours.average_cost <= high <= math.nextafter(low, math.inf)


@pytest.mark.parametrize("problem", SEARCHED, ids=str)
def test_value_iteration_agrees_with_the_command_line(problem, command_line):
    with pytest.warns(UserWarning, match="does not have 20 guaranteed digits"):
        ours = deferlab.solve(**problem, digits=20)
    theirs = command_line("solve", **problem, at="0,0.5")
    assert not ours.is_exact
    assert ours.average_cost == Decimal(theirs["average_cost"])
    assert ours.average_cost_bounds == tuple(map(Decimal, theirs["average_cost_bounds"]))
    assert ours.bounds_allow_for_rounding == theirs["bounds_allow_for_rounding"]
    assert theirs["at"]
    for state in theirs["at"]:
        action = ours.policy(state["pending"], size=state.get("demand"))
        assert action == pytest.approx(float(state["deferred"]), rel=1e-12)


def test_a_thousand_digits_are_those_of_a_known_formula():
    with localcontext() as context:
        context.prec = 1020
        expected = Decimal(2).sqrt() + Decimal("0.5")
        context.prec = 1000
        assert deferlab.solve("1/2", 2, 1, digits=1000).average_cost == +expected


def test_the_cost_from_the_empty_state_gives_the_average_cost():
    solution = deferlab.solve(**FIGURE)
    assert 0.85 * 0.15 * solution.cost(0) == pytest.approx(solution.average_cost, rel=1e-14)


@pytest.mark.parametrize(
    "p",
    [0.85, "0.85", "17/20", " 85e-2", Fraction(17, 20), Decimal("0.850"), np.float64(0.85)]
    + [np.float32(0.85)],
    ids=repr,
)
def test_every_kind_of_number_is_read_exactly(p):
    expected = deferlab.solve("17/20", "2", "1", digits=50).average_cost
    assert deferlab.solve(p, np.int64(2), 1, digits=50).average_cost == expected


def test_no_digit_of_an_argument_is_lost():
    tiny = Fraction(1, 10**60)
    costs = {deferlab.solve(0.5, 2, d, digits=80).average_cost for d in (1, 1 + tiny, 1 - tiny)}
    assert len(costs) == 3
    assert deferlab.solve(0.5, 2, Decimal("1." + "0" * 59 + "1"), digits=80).average_cost in costs


@pytest.mark.parametrize("problem", EXACT + SEARCHED[:2], ids=str)
def test_a_call_on_an_array_follows_the_pieces(problem):
    solution = deferlab.solve(**problem)
    size = solution.sizes[-1]
    states = np.random.default_rng(1).uniform(0, size, 5000)
    expected = np.full_like(states, np.nan)
    for piece in solution.policy.pieces(size):
        inside = (piece.start < states) & (states < piece.end)
        expected[inside] = piece.slope * states[inside] + piece.intercept
    np.testing.assert_allclose(solution.policy(states, size), expected, rtol=1e-14)


def test_each_jump_belongs_to_the_piece_that_includes_it():
    policy = deferlab.solve(**FIGURE).policy
    pieces = policy.pieces()
    assert len(pieces) > 2
    for left, right in itertools.pairwise(pieces):
        states = [math.nextafter(left.end, 0), left.end, left.end, math.nextafter(left.end, 2)]
        owner = left if left.includes_end else right
        owners = zip([left, owner, owner, right], states, strict=True)
        assert list(policy(states)) == pytest.approx([k.slope * x + k.intercept for k, x in owners])


def test_an_exact_state_is_on_the_right_side_of_a_jump():
    policy = deferlab.solve(**FIGURE, digits=60).policy
    jump, step = Fraction(policy.pieces()[0].end), Fraction(1, 10**50)
    assert policy.exact(jump - step) == 0
    assert policy.exact(jump + step) == Decimal("0.70710678118654752440")  # the root of d/2


def test_arrays_keep_their_shape_whatever_their_layout_and_type():
    policy = deferlab.solve(**FIGURE).policy
    grid = np.linspace(0, 2, 24).reshape(2, 3, 4)
    unaligned = np.frombuffer(b"\0" + grid.tobytes(), offset=1)
    mixed = [Fraction(3, 2), "3/2", Decimal("1.5"), 2]
    layouts = [grid, grid.T, grid[::-1, :, ::2], grid.astype(">f8"), grid.astype("f4"), unaligned]
    for states in [*layouts, np.arange(3), np.empty((0, 2)), np.array(mixed)]:
        actions = policy(states)
        assert actions.shape == states.shape
        assert list(actions.flat) == [policy(x) for x in states.flat]
    assert type(policy(Fraction(3, 2))) is float


def test_following_the_policy_past_two_slots_costs_what_the_solver_says():
    solution = deferlab.solve(p=0.5, psi=2, d=0.1, deadline=3, waiting="linear")
    pending, recent, total, slots = 0.0, [0, 0], 0.0, 20_000
    sizes = 2 * (np.random.default_rng(1).permutation(slots) % 2)
    for size in sizes:
        left = solution.policy(pending, size, recent)
        assert left <= recent[-1] + size
        total += (pending + size - left) ** 2 + 0.1 * left
        pending, recent = left, [recent[-1], size]
    assert total / slots == pytest.approx(solution.average_cost, rel=0.01)


@pytest.mark.parametrize("problem", [FIGURE, SIZES], ids=str)
def test_a_solution_survives_pickling_and_copying(problem):
    solution = deferlab.solve(**problem)
    for twin in (pickle.loads(pickle.dumps(solution)), copy.deepcopy(solution)):
        assert twin.average_cost_bounds == solution.average_cost_bounds
        assert twin.policy.pieces(solution.sizes[0]) == solution.policy.pieces(solution.sizes[0])


def test_a_pickle_of_the_first_version_opens():
    solution = pickle.loads(Path(__file__).with_name("solution-1.pickle").read_bytes())
    fresh = deferlab.solve(**FIGURE, digits=30)
    assert solution.average_cost == fresh.average_cost
    assert solution.policy.pieces() == fresh.policy.pieces()
    # A pickle keeps the sentences that it was stored with, and today's may be worded differently.
    stored, today = (re.sub("<p>.+?</p>", "<p/>", one._repr_html_()) for one in (solution, fresh))
    assert stored == today and "<table" in stored and "<img" in stored


def test_a_certificate_is_rechecked_by_both_and_fails_for_another_fee(tmp_path, command_line):
    file = tmp_path / "proof.json"
    solution = deferlab.solve(**SIZES, tolerance=1e-6, certificate=file)
    proof = deferlab.recheck(file)
    assert proof and command_line("recheck", file)["valid"]
    assert tuple(map(float, proof.average_cost_bounds)) == pytest.approx(
        solution.average_cost_bounds, rel=1e-15
    )
    file.write_text(re.sub(r'"d": ?"1"', '"d": "2"', file.read_text()))
    assert not deferlab.recheck(file)
