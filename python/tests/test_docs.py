"""Every example in the docstrings and in docs/python.md gives what it shows."""

import doctest
import importlib
import inspect
import pkgutil
import shutil

import pytest

import deferlab

NAMES = [f"deferlab.{module.name}" for module in pkgutil.iter_modules(deferlab.__path__)]


def test_the_docstrings():
    modules = [deferlab, *map(importlib.import_module, NAMES)]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


def test_the_manual(root, tmp_path, monkeypatch):
    shutil.copytree(root / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    # A blank line tells doctest where the output of an example ends.
    text = (root / "docs" / "python.md").read_text(encoding="utf-8").replace("\n```", "\n\n```")
    assert "```python" not in text, "write examples as sessions, which are run"
    examples = doctest.DocTestParser().get_doctest(text, {}, "docs/python.md", None, 0)
    result = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert result.failed == 0 and result.attempted > 15


@pytest.mark.parametrize("name", sorted(set(deferlab.__all__) - {"Number"}))
def test_a_public_name_has_a_docstring_of_its_own(name):
    assert not inspect.getdoc(getattr(deferlab, name)).startswith(name + "(")


def test_the_version_is_that_of_the_library(root):
    assert f'\nversion = "{deferlab.__version__}"\n' in (root / "Cargo.toml").read_text()
