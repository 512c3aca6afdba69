"""A build backend that runs maturin's in the root of the repository, where the metadata is."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

import maturin


def __getattr__(name: str) -> Callable[..., Any]:
    hook = getattr(maturin, name)
    if not callable(hook):
        raise AttributeError(name)

    def from_root(*args: Any, **kwargs: Any) -> Any:
        # Hooks run in a process of their own, and are given absolute paths.
        os.chdir(Path(__file__).resolve().parents[2])
        return hook(*args, **kwargs)

    return from_root
