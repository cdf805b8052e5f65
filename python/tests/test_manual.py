"""The manual's Python runs, and the docstrings' too."""

import doctest
import re
from pathlib import Path

import pytest

import spinney
import spinney.lark

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    it
    for it in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if "```python" in it.read_text("utf-8")
]


@pytest.mark.parametrize("page", PAGES, ids=lambda it: it.name)
def test_the_examples_of_a_page_run_in_order(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    examples = re.findall(
        r"^```python\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL
    )
    assert any("assert" in it for it in examples)
    exec("\n".join(examples), {"__name__": "example"})  # noqa: S102


@pytest.mark.parametrize("module", [spinney, spinney.lark])
def test_the_example_in_a_docstring_holds(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("name", [it for it in spinney.__all__ if it != "__version__"])
def test_whatever_is_public_has_a_docstring(name):
    kind = getattr(spinney, name)
    members = [it for key, it in vars(kind).items() if not key.startswith("_") and it is not None]
    assert all(it.__doc__ for it in [kind, *members])
