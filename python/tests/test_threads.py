"""Long calls leave the interpreter free, and stop at Ctrl-C. Nothing here is timed."""

import multiprocessing
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import deferlab

# A second thread sends the signal once the work has used some processor time. It could not if the
# call held the interpreter's lock. Left alone, each call would go on for many seconds.
INTERRUPTED = """
import os, signal, threading, time
from pathlib import Path
import numpy as np
import deferlab

def workers():
    names = []
    for file in Path("/proc/self/task").glob("*/comm"):
        try:
            names.append(file.read_text())
        except OSError:
            pass
    return names.count("deferlab\\n")

def interrupt():
    global sent
    start = time.process_time()
    while not workers() or time.process_time() < start + {delay}:
        time.sleep(0.001)
    sent = time.process_time()
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
rows = (f"{{i}},{{1 + i * i % 17}}\\n" for i in range(50_000))
Path("log.csv").write_text("time,size\\n" + "".join(rows))
threading.Thread(target=interrupt, daemon=True).start()
try:
    deferlab.{call}
except KeyboardInterrupt:
    while workers():
        time.sleep(0.001)
    print(time.process_time() - sent)
    assert {afterwards}
assert sorted(os.listdir()) == ["log.csv"]
"""

CALLS = [
    "solve(p=0.5, psi=2, d=0.01, deadline=12, tolerance=1e-9, certificate='proof.json')",
    "simulate(p=0.5, psi=2, d=1, slots=1e10)",
    "sweep('0:1:100', 2, '0:1:100', digits=2000)",
    "check(np.linspace(0, 2, 10**6), 1 + np.sin(np.arange(10**6)), p=0.999, psi=2, d=1)",
    "verify(bits=8192)",
    "replay('log.csv', slot='1s', d=0.01, deadline=256, schedule='schedule.csv')",
]

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc, or forks")


@on_linux
@pytest.mark.parametrize("call", CALLS)
def test_ctrl_c_ends_the_call_and_its_threads_and_writes_no_file(call, script):
    afterwards = "deferlab.solve(0.5, 2, 1).is_exact"
    assert script("-c", INTERRUPTED.format(call=call, delay=0.2, afterwards=afterwards))


@on_linux
def test_what_an_interrupted_call_was_preparing_for_all_calls_is_made_again(script):
    call = "verify('worst-equilibrium')"
    assert script("-c", INTERRUPTED.format(call=call, delay=0, afterwards=f"deferlab.{call}"))


def cost(p):
    return deferlab.solve(p=p, psi=2, d=0.1, deadline=4).average_cost


def test_calls_from_many_threads_agree_with_calls_from_one():
    chances = [0.1 * k for k in range(1, 9)]
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(cost, chances)) == list(map(cost, chances))


@on_linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_can_solve_after_its_parent_has():
    expected = cost(0.5)
    with multiprocessing.get_context("fork").Pool(1) as children:
        assert children.apply_async(cost, [0.5]).get(timeout=600) == expected
