"""Solves a deadline of three slots on a grid with Storm, and prints its time and answer as JSON.

    storm.py CELLS P PSI D

A request is cut into CELLS cells. A state is taken after a slot's arrival: it has whether this slot
and the last were busy, and the work present. An action is the number of cells to leave. That is the
smallest form of the problem that we know. Building it is not timed.
"""

import json
import sys
import time
from typing import Any

import numpy as np
import stormpy
from stormpy.datastructures import SparseMatrixBuilder
from stormpy.models import SparseMdp, SparseModelComponents, SparseRewardModel, StateLabeling

HISTORIES = 4


def loads(history: int, cells: int) -> range:
    """The cells that can be present. Bit 0 of a history is for this slot, and bit 1 for the last."""
    return range(cells * (history % 2), cells * (history.bit_count() + 1) + 1)


def build(cells: int, p: float, psi: float, fee: float) -> Any:
    counts = [len(loads(history, cells)) for history in range(HISTORIES)]
    firsts = np.cumsum([0, *counts])
    builder = SparseMatrixBuilder(force_dimensions=False, has_custom_row_grouping=True)
    costs, row = [], 0
    for history in range(HISTORIES):
        after_idle = 2 * history % HISTORIES
        for load in loads(history, cells):
            left = np.arange(min(load, cells * history.bit_count()) + 1)
            successors = left[:, None] + firsts[after_idle : after_idle + 2]
            builder.new_row_group(row)
            builder.add_next_values(
                np.repeat(row + left, 2).tolist(),
                successors.ravel().tolist(),
                [1 - p, p] * len(left),
            )
            costs.append(((load - left) * psi / cells) ** 2 + fee * np.ceil(left / cells))
            row += len(left)
    labels = StateLabeling(int(firsts[-1]))
    labels.add_label("init")
    labels.add_label_to_state("init", 0)
    rewards = SparseRewardModel(optional_state_action_reward_vector=np.concatenate(costs))
    parts = SparseModelComponents(
        transition_matrix=builder.build(), state_labeling=labels, reward_models={"cost": rewards}
    )
    return SparseMdp(parts)


def main() -> None:
    cells, p, psi, fee = sys.argv[1:]
    # Unlike Storm's default, these settings do not ask it for sound bounds.
    settings = stormpy.Environment()
    model = build(int(cells), float(p), float(psi), float(fee))
    (question,) = stormpy.parse_properties('R{"cost"}min=? [LRA]')
    start = time.perf_counter()
    answer = stormpy.model_checking(model, question, only_initial_states=True, environment=settings)
    result = {
        "peer": f"stormpy {stormpy.__version__}",
        "method": "long-run average",
        "seconds": time.perf_counter() - start,
        "average_cost": answer.get_value(0),
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
