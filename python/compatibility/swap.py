"""A plug-in for pytest that notes how each test ends, and may put Spinney's `Lark` in Lark's place.

`SWAP_LARK=1` swaps it. The notes go, as JSON, to the file that `OUTCOMES` names.
"""

import json
import os
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

import lark
import pytest

if os.environ.get("SWAP_LARK"):
    from spinney.lark import Lark

    lark.Lark = lark.lark.Lark = Lark  # type: ignore[assignment, misc]

# For each test: how it ended, the last line of its failure, and what it asked of `Lark`.
outcomes: dict[str, dict[str, Any]] = {}
used: set[str] = set()


def note_use(name: str) -> None:
    """Notes each call of a method of `Lark`, and the arguments that it is given by name."""
    method: Callable[..., Any] = getattr(lark.Lark, name)

    @wraps(method)
    def noting(*arguments: Any, **options: Any) -> Any:
        used.update([name, *options])
        if options.get("ambiguity") == "forest":
            used.add("ambiguity='forest'")
        return method(*arguments, **options)

    setattr(lark.Lark, name, noting)


for noted in ["__init__", "parse", "lex", "parse_interactive", "save"]:
    note_use(noted)


def pytest_runtest_logreport(report: pytest.TestReport) -> None:
    outcome = outcomes.setdefault(report.nodeid, {"ending": "passed", "why": "", "used": []})
    if not report.passed and outcome["ending"] == "passed":
        crash = getattr(report.longrepr, "reprcrash", None)
        outcome.update(ending=report.outcome, why=crash.message.split("\n")[0] if crash else "")
    outcome["used"] = sorted({*outcome["used"], *used})
    used.clear()


def pytest_collection_finish() -> None:
    used.clear()


def pytest_sessionfinish() -> None:
    Path(os.environ["OUTCOMES"]).write_text(json.dumps(outcomes), encoding="utf-8")
