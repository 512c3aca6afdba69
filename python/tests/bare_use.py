"""Uses a fresh install that has nothing else but NumPy. `.ci/python` runs this."""

import sys
from importlib import metadata
from pathlib import Path

import deferlab

assert Path(deferlab.__file__).is_relative_to(sys.prefix)
solution = deferlab.solve(p=0.85, psi=2, d=1, digits=21)
assert str(solution.policy.pieces()[0].end) == "1.11421356237309504880"
assert list(solution.policy([0, 1])) == [0, 0]
deferlab.testing.assert_optimal(lambda x: solution.policy(x), p=0.85, psi=2, d=1, points=101)
assert deferlab.verify("lemma-4.2")
log = Path(__file__).parents[2] / "examples" / "simulated-log.csv"
assert deferlab.replay(log, slot="1d", relative_d=0.1).requests > 100

files = {file.name for file in metadata.files("deferlab")}
assert {"NOTICE.txt", "LGPL-3.0.txt", "GPL-3.0.txt", "LICENSE-MIT", "LICENSE-APACHE"} <= files
assert {"py.typed", "_native.pyi"} <= files
