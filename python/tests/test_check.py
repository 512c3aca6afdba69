import json
import math
import operator
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import deferlab
from deferlab.testing import assert_optimal

MODEL = {"p": 0.5, "psi": 2, "d": 1}
JUMPY = {"p": 0.85, "psi": 2, "d": 1}
FIGURES = [
    "average_cost",
    "optimal_average_cost",
    "bellman_residual",
    "worst_excess_cost",
    "nash_regret",
    "worst_state",
]
STATES = np.linspace(0, 2, 21)
ACTIONS = np.round(0.3 + 0.4 * STATES, 3)


def figures(grade):
    return {name: getattr(grade, name) for name in FIGURES}


def never_defer(pending):
    return 0


def test_never_deferring_has_the_figures_that_can_be_worked_out_on_paper():
    grade = deferlab.check(never_defer, **MODEL)
    assert grade.average_cost == pytest.approx(2)
    assert grade.optimal_average_cost == pytest.approx(math.sqrt(2) + 0.5)
    assert grade.relative_error == pytest.approx(2 / (math.sqrt(2) + 0.5) - 1)
    # From the state 2, deferring u once gains 16 - (4 - u)² - 1 - u² - 2u, at most at u = 3/2.
    assert grade.bellman_residual == pytest.approx(3.5)
    assert grade.states["bellman_residual"].better == pytest.approx(1.5)
    assert grade.worst_state == 2
    # Never deferring costs (x + 2)² + 4 for the rest of a run.
    assert grade.worst_excess_cost == pytest.approx(20 - deferlab.solve(**MODEL).cost(2))
    assert grade.bounds["average_cost"][0] <= 2 <= grade.bounds["average_cost"][1]
    assert "was sampled at 10,001 states" in str(grade)


@pytest.mark.parametrize("between", ["step", "nearest", "linear"])
def test_a_grade_agrees_with_the_command_line(between, tmp_path, command_line):
    file = tmp_path / "policy.csv"
    pd.DataFrame({"pending": STATES, "deferred": ACTIONS}).to_csv(file, index=False)
    theirs = command_line("check", file, **JUMPY, between=between, plot=tmp_path / "plot.svg")
    ours = deferlab.check(STATES, ACTIONS, **JUMPY, between=between)
    assert figures(ours) == {name: float(theirs[name]) for name in FIGURES}
    assert ours.plot() == (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_every_form_of_one_table_gets_the_same_grade(tmp_path):
    frame = pd.DataFrame({"pending": STATES, "deferred": ACTIONS})
    frame.to_csv(tmp_path / "policy.csv", index=False)
    frame.to_parquet(tmp_path / "policy.parquet")
    expected = figures(deferlab.check(STATES, ACTIONS, **MODEL))
    for form in [
        [list(STATES), [Decimal(str(u)) for u in ACTIONS]],
        [STATES[::-1], ACTIONS[::-1]],
        [STATES[:, None], ACTIONS[:, None]],
        [frame["pending"], frame["deferred"]],
        [(STATES, ACTIONS)],
        [[STATES, ACTIONS]],
        [frame.to_numpy()],
        [frame],
        [frame.set_index("pending")],
        [frame.set_axis(["x", "u"], axis=1)],
        [tmp_path / "policy.csv"],
        [str(tmp_path / "policy.parquet")],
    ]:
        assert figures(deferlab.check(*form, **MODEL)) == expected
    renamed = frame.set_axis(["a", "b"], axis=1)[["b", "a"]]
    assert figures(deferlab.check(renamed, **MODEL, columns=("a", "b"))) == expected


PROBLEMS = [
    MODEL,
    JUMPY,
    {"p": 0.5, "psi": Fraction(1, 3), "d": 0.01, "waiting": "linear"},
    {"p_after_idle": 0.1, "p_after_busy": 0.7, "psi": 2, "d": 0.3},
    {"demands": {1: 0.2, 3: 0.7}, "d": 1},
    {"p": 0.5, "psi": 2, "d": 0.1, "deadline": 1},
    {"p": 0.5, "psi": 2, "d": 0.1, "deadline": 3},
    {"p": 0.5, "psi": 2, "d": 0.1, "deadline": 4},
]


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
def test_our_own_optimum_passes_as_it_is_as_json_and_as_a_function(problem, command_line, tmp_path):
    solution = deferlab.solve(**problem)
    file = tmp_path / "solution.json"
    file.write_text(json.dumps(command_line("solve", **problem)))
    for form in (solution, solution.policy, file):
        assert_optimal(form, **solution.problem, max_error=1e-8)
    assert_optimal(lambda *state: solution.policy(*state), **problem, vectorized=True, points=201)


def test_a_function_under_no_deadline_needs_a_largest_backlog():
    problem = {"p": 0.5, "psi": 2, "d": 0.1, "deadline": None, "tolerance": 1e-6}
    with pytest.raises(ValueError, match="most_pending"):
        deferlab.check(lambda pending, size: 0, **problem)
    grade = deferlab.check(lambda pending, size: 0, **problem, most_pending=4, points=11)
    assert grade.average_cost == pytest.approx(2)
    assert grade.nash_regret is None and grade.missing["nash_regret"] in str(grade)


def test_arrays_take_the_size_and_the_recent_slots_as_columns():
    rows = [(x, size, before) for before in (0, 2) for size in (0, 2) for x in (0, 2 + before)]
    states, sizes, recent = zip(*rows, strict=True)
    grade = deferlab.check(states, [0] * 8, size=sizes, recent=recent, **MODEL, deadline=3)
    assert grade.average_cost == pytest.approx(2)
    assert len(grade.states["bellman_residual"].recent) == 1


@pytest.mark.parametrize("d", [0.3, 1, 2.5, 3.1, "27/8", 3.6])
@pytest.mark.parametrize("p", [0.5, 0.85])
def test_sampling_loses_next_to_nothing_of_a_function_with_jumps_and_kinks(p, d):
    model = {"p": p, "psi": 2, "d": d, "points": 98}
    best, selfish = (deferlab.solve(p, 2, d, criterion=kind).policy for kind in ("optimal", "nash"))
    assert_optimal(lambda x: best(x), **model, max_error=1e-9, max_excess_cost=1e-9)
    assert_optimal(lambda x: selfish(x), **model, criterion="nash", max_error=1e-9)


def test_a_function_keeps_its_action_at_a_jump_that_it_leads_to():
    def cost(**given):
        return deferlab.check(**given, **MODEL).average_cost

    table = cost(policy=[0, 0.7, 2], actions=[0.7, 2, 2])
    assert cost(policy=lambda x: 2 if x >= 0.7 else 0.7, points=12) == pytest.approx(table)
    assert cost(policy=lambda x: 2 if x > 0.7 else 0.7, points=12) == pytest.approx(2.045)


@pytest.mark.parametrize(("jumps", "cost"), [(operator.gt, 2.5), (operator.ge, 10 / 3 + 1 / 3)])
def test_a_function_may_jump_at_a_whole_request(jumps, cost):
    # In the second case a third of the slots start with work, and cost (16 + 4)/2.
    def policy(pending, size, recent):
        return 0 if jumps(pending, 2) else size

    grade = deferlab.check(policy, **MODEL, deadline=3, points=12)
    assert grade.average_cost == pytest.approx(cost)


def test_a_function_of_arrays_gets_the_same_grade_and_cannot_spoil_the_states():
    def in_place(states):
        states += 1
        states /= 2
        return states[:, None]

    one_by_one = deferlab.check(lambda x: [(x + 1) / 2], **MODEL, points=101)
    assert figures(deferlab.check(in_place, **MODEL, points=101, vectorized=True)) == figures(
        one_by_one
    )


def test_a_noisy_function_is_sampled_a_limited_number_of_times():
    random = np.random.default_rng(1)
    assert 101 <= deferlab.check(lambda x: random.uniform(0, 2), **MODEL, points=101).rows <= 1000


def test_what_a_function_raises_is_passed_on():
    with pytest.raises(ZeroDivisionError):
        deferlab.check(lambda x: 1 / x, **MODEL)


def test_an_action_off_by_rounding_is_clamped_with_a_warning_at_the_callers_line():
    with pytest.warns(UserWarning) as caught:
        grade = assert_optimal([0, 2], [-1e-17, 0], **MODEL, max_error=1)
    assert caught[0].filename == __file__ and grade.warnings == (str(caught[0].message),)
    assert grade.average_cost == pytest.approx(2)


def test_tiny_actions_pay_the_fee_unless_they_count_as_zero():
    table = [0, 2], [1e-4, 1e-4]
    with pytest.warns(UserWarning, match="give zero_below="):
        assert deferlab.check(*table, **MODEL).average_cost == pytest.approx(2.5, rel=1e-3)
    assert deferlab.check(*table, **MODEL, zero_below=1e-3).average_cost == pytest.approx(2)


@pytest.mark.parametrize(
    ("given", "options", "message"),
    [
        ([[0, 1, 2], [0, 3, 0]], {}, "row 2"),
        ([[0, 1, 1, 2], [0, 0, 1, 0]], {}, "row"),
        ([[1, 2], [0, 0]], {}, "row"),
        ([[0, 1, 2], [0, math.nan, 0]], {}, "row 2"),
        ([[0, 1, 2], [0, 0]], {}, "3.*2|2.*3"),
        ([[], []], {}, "row|empty"),
        ([STATES], {}, "two arrays"),
        ([[[0, 0], [2, 1]]], {}, "two arrays"),
        ([np.ones((3, 3)), np.ones((3, 3))], {}, "one dimension"),
        ([STATES, np.ma.masked_less(ACTIONS, 0.5)], {}, "masked"),
        ([STATES, ACTIONS], {"between": "cubic"}, "'step', 'nearest', 'linear'"),
        ([STATES, ACTIONS], {"max_error": -1}, "max_error must be"),
        ([STATES, ACTIONS], {"points": 5}, "points is only for"),
        ([STATES, ACTIONS], {"criterion": "approximate"}, "criterion='optimal' or"),
        ([never_defer, ACTIONS], {}, "actions is only for"),
        ([never_defer], {"points": 10**9}, "points must be"),
        ([lambda x: math.nan], {}, r"gives nan at \(0.0\)"),
        ([lambda x: 3 * (x > 1)], {}, "the sample at pending = 1 has the action 3"),
        ([lambda x: (0, 0)], {}, "one action for each state"),
        (["no-such-file.csv"], {}, "cannot read"),
        ([pd.DataFrame({"a": [0], "b": [0], "c": [0]})], {}, "^(?!.*--).*pending"),
    ],
    ids=range(21),
)
def test_a_bad_policy_is_a_value_error(given, options, message):
    with pytest.raises(ValueError, match=message):
        deferlab.check(*given, **MODEL, **options)


def test_a_grade_is_true_only_within_a_limit_and_survives_pickling():
    assert deferlab.check([0, 2], [0, 0], **MODEL, max_error=0.045)
    grade = deferlab.check([0, 2], [0, 0], **MODEL, max_error="0.044")
    twin = pickle.loads(pickle.dumps(grade))
    assert not twin and str(twin) == str(grade)
    assert "<img" in grade._repr_html_() and "<img" not in twin._repr_html_()
    with pytest.raises(ValueError, match="give max_error"):
        bool(deferlab.check([0, 2], [0, 0], **MODEL))


def test_the_assertion_fails_with_the_whole_grade():
    with pytest.raises(AssertionError, match=r"(?s)is not optimal within 1e-06.*error: +0\.0448"):
        assert_optimal([0, 2], [0, 0], **MODEL)


def test_the_assertion_tests_the_regret_of_an_equilibrium():
    nash = MODEL | {"criterion": "nash"}
    assert_optimal(deferlab.solve(**nash), **nash, max_error=1e-9)
    with pytest.raises(AssertionError, match="is not an equilibrium"):
        assert_optimal(deferlab.solve(**MODEL), **nash)


def test_only_the_excess_cost_sees_a_fault_in_a_state_that_is_never_reached():
    assert_optimal([0, 2], [0, 0], **JUMPY)
    assert_optimal(deferlab.solve(**JUMPY), **JUMPY, max_excess_cost=1e-9)
    with pytest.raises(AssertionError, match="worst excess cost is above 0.01"):
        assert_optimal([0, 2], [0, 0], **JUMPY, max_excess_cost=0.01)


def test_a_limit_that_lies_between_the_bounds_is_no_pass():
    problem = {"demands": {1: 0.2, 3: 0.7}, "d": 1, "tolerance": 1e-3}
    best = deferlab.solve(**problem | {"tolerance": 1e-10})
    with pytest.raises(AssertionError, match="not known to be optimal"):
        assert_optimal(best, **problem, max_error=1e-15)


def test_the_example_shows_quantecon_closing_in_on_our_optimum(root, script):
    lines = script(root / "python" / "examples" / "grade_quantecon.py").splitlines()
    errors = [float(line.split()[2]) for line in lines[1:5]]
    assert errors == sorted(errors, reverse=True)
    assert errors[0] > 1e-4 > 1e-5 > errors[-1] > 0
