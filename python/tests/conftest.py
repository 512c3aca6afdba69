"""The tests are for an installed package. `.ci/python` builds one, and runs them."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def log():
    return ROOT / "examples" / "simulated-log.csv"


@pytest.fixture
def command_line():
    """Runs the program with keywords as flags, and gives its JSON."""
    program = os.environ.get("DEFERLAB_PROGRAM") or shutil.which("deferlab")
    assert program, "install the program deferlab, or set DEFERLAB_PROGRAM to its path"

    def run(*words, **keywords):
        line = [program, *map(str, words), "--format=json"]
        for name, value in keywords.items():
            flag = "--" + name.replace("_", "-")
            if name == "demands":
                line += [f"--demand={size}:{p}" for size, p in value.items()]
            else:
                line.append(
                    flag if value is True else f"{flag}={'none' if value is None else value}"
                )
        done = subprocess.run(line, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


@pytest.fixture
def script(tmp_path):
    """Runs Python in a process of its own, and gives what it prints."""

    def run(*arguments):
        line = [sys.executable, *map(str, arguments)]
        done = subprocess.run(
            line, capture_output=True, text=True, check=False, cwd=tmp_path, timeout=600
        )
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    return run
