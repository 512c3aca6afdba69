import itertools
import math
import warnings
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import deferlab
from deferlab._library import reword

MODEL = {"p": 0.5, "psi": 2, "d": 1}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"p": 1.5}, "p must be"),
        ({"psi": 0}, "psi must be"),
        ({"d": -1}, "d must be"),
        ({"d": None}, "give d"),
        ({"p": math.nan}, "p "),
        ({"d": "1/0"}, "d "),
        ({"d": 10**5000}, "d "),
        ({"digits": 0}, "digits must be a whole number from 1 to 10000"),
        ({"deadline": 2.5}, "deadline"),
        ({"waiting": "cubic"}, "'fixed', 'linear', 'quadratic'"),
        ({"criterion": "nash", "deadline": 3}, "use deadline=2"),
        ({"demands": {1: 0.5}}, "takes the place of p and psi"),
        ({"p_after_idle": 0.5}, "go together"),
        ({"p": None, "p_after_idle": 2, "p_after_busy": 0.5}, "p_after_idle must be"),
        ({"tolerance": 0, "deadline": 3}, "tolerance must be"),
        ({"certificate": "proof.json", "criterion": "nash"}, "criterion='optimal'"),
    ],
    ids=itertools.count(),
)
def test_bad_input_is_a_value_error_that_names_it(change, message):
    with pytest.raises(ValueError, match=message):
        deferlab.solve(**MODEL | change)


@pytest.mark.parametrize("p", [True, [0.5], 0.5j, b"0.5"], ids=repr)
def test_what_is_no_number_is_a_type_error(p):
    with pytest.raises(TypeError, match="p must be an int, float, str, Fraction or Decimal"):
        deferlab.solve(p, 2, 1)


@pytest.mark.parametrize("state", [-1e-300, 2.001, math.nan, math.inf, "x", 10**400], ids=str)
def test_a_state_that_cannot_occur_is_refused(state):
    policy = deferlab.solve(**MODEL).policy
    for states in (state, [1, state], [1] * 5000 + [state]):
        with pytest.raises(ValueError, match="pending work must be"):
            policy(states)


def test_other_refusals_say_what_to_do(tmp_path):
    several = deferlab.solve(demands={1: 0.2, 3: 0.7}, d=1)
    for call, message in [
        (lambda: several.policy(0), "with size="),
        (lambda: several.policy(0, size=2), "size must be the size of a request"),
        (lambda: several.policy.exact(0, size=1), "no closed form"),
        (lambda: several.cost(0), "one size"),
        (lambda: several.policy.plot(tmp_path / "a.png"), "must end in .svg"),
        (lambda: deferlab.solve(1, 1, 1e-60).policy(0.5), "pieces"),
        (lambda: deferlab.verify("lemma-43"), "the nearest is 'lemma-4.3'"),
        (lambda: deferlab.verify(p=0.5), "go together"),
        (lambda: deferlab.sweep("0:1:100000", 2, "0:1:100000"), "sweep it in parts"),
        (lambda: deferlab.simulate(**MODEL, slots=10), "slots must be"),
        (lambda: deferlab.replay(tmp_path / "none.csv", slot="1h", d=1), "cannot read"),
        (lambda: deferlab.replay(tmp_path / "none.parquet", slot="1h", d=1), "cannot read"),
        (lambda: deferlab.replay(tmp_path, slot="1h", d=1), "folder"),
        (lambda: deferlab.replay(pd.DataFrame(), slot="1h", d=1), "empty|no "),
        (lambda: deferlab.recheck(tmp_path / "none.json"), "cannot read"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()


def test_flags_in_the_librarys_messages_become_keywords():
    assert reword("use --size 'kWh used', or --unit-sizes") == (
        "use size='kWh used', or unit_sizes=True"
    )
    assert reword("give --zero-below 1e-7. Or --deadline none") == (
        "give zero_below=1e-7. Or deadline=None"
    )
    assert reword("give --date-order dmy; --time and --size name the same") == (
        "give date_order='dmy'; time= and size= name the same"
    )


ODD = [0, -0.0, 1, -1, 1e-100, 1e100, 5e-324, 1e308, 2**64, math.nan, -math.inf, "", "é\0", "1:2"]
ODD += ["\ud800", Decimal("sNaN"), Decimal("1e999999"), Fraction(1, 10**999), np.uint8(3), None]


def test_no_odd_argument_gives_a_crash_or_a_nan(capfd):
    def solve(**problem):
        solution = deferlab.solve(**problem)
        return solution.average_cost + float(solution.policy(0, solution.sizes[0]))

    frame = pd.DataFrame({"time": [0, 1, 2, 4], "size": [1, 2, 3, 1]})
    calls = [
        (solve, MODEL | {"deadline": 2, "tolerance": 1e-3}),
        (solve, MODEL | {"criterion": "nash"}),
        (solve, {"p_after_idle": 0.5, "p_after_busy": 0.6, "psi": 2, "d": 1}),
        (lambda size, p: solve(demands=[(size, p), (2, 0.25)], d=1), {"size": 1, "p": 0.5}),
        (lambda **x: deferlab.sweep(**x)["optimal_cost"][0], MODEL | {"deadline": 2, "digits": 5}),
        (lambda **x: deferlab.simulate(**x).average_cost, MODEL | {"slots": 1e4, "seed": 1}),
        (lambda **x: deferlab.replay(frame, slot="1s", **x).saving, {"d": 1, "deadline": 2}),
        (deferlab.solve(**MODEL, deadline=3).policy, {"pending": 1, "size": 2}),
        (deferlab.solve(**MODEL).policy.exact, {"pending": 1, "digits": 5}),
    ]
    answers = 0
    for call, usual in calls:
        for name, value in itertools.product(usual, ODD):
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", UserWarning)
                    assert math.isfinite(call(**usual | {name: value})), (name, value)
                answers += 1
            except ValueError:
                pass
            except TypeError:
                assert value is None or name == "criterion"
    assert answers > 100
    assert capfd.readouterr() == ("", "")
