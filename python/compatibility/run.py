"""Runs other people's tests twice: with Lark, and with Spinney's `Lark` in its place.

    python python/compatibility/run.py            # Lark's parser tests, and every package
    python python/compatibility/run.py lark pddl  # only these

It fetches each source package from PyPI into `target/compatibility`, and installs them and Spinney
in a virtual environment there. A test counts if it passes with Lark. The run fails unless all of a
package's pass but a known one, and 95% of those of Lark's own that keep to the arguments in COVERED.
"""

import argparse
import json
import os
import subprocess
import sys
import tarfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
WORK = HERE.parent.parent / "target" / "compatibility"
PYTHON = WORK / "venv" / ("Scripts" if os.name == "nt" else "bin") / "python"

# Methods and arguments of `Lark`, as `swap.py` notes them.
COVERED = {
    *["__init__", "parse", "lex", "parser", "lexer", "start", "maybe_placeholders"],
    *["keep_all_tokens", "propagate_positions", "ambiguity", "transformer", "postlex"],
    *["lexer_callbacks", "g_regex_flags", "import_paths", "tree_class"],
}
LEAST_OF_LARK = 0.95

Outcomes = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Package:
    name: str
    version: str
    tests: str
    # What its tests import. Its own pin of Lark is passed over, so that all run on one version.
    needs: tuple[str, ...] = ()
    # A test that fails for a reason that the manual gives.
    known: str | None = None


PACKAGES = [
    Package("lark", "1.3.1", "tests/test_parser.py", ("regex",)),
    Package("cel-python", "0.5.0", "tests", ("google-re2", "jmespath", "pendulum", "pyyaml")),
    Package(
        "mappyfile",
        "1.2.0",
        "tests",
        ("click", "jsonschema", "pyyaml"),
        "tests/test_config.py::test_invalid_config2_parser",
    ),
    Package("pddl", "0.5.1", "tests", ("click", "mistune", "pytest-lazy-fixtures")),
    Package("gdtoolkit", "4.5.0", "tests", ("regex",)),
    Package("rfc3987-syntax", "1.1.0", "tests"),
]


def pip(*arguments: str | Path) -> None:
    subprocess.run(
        [PYTHON, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments], check=True
    )


def fetch(package: Package) -> Path:
    """Installs a package, and returns the folder of its source."""
    folder, wanted = (
        WORK / f"{package.name}-{package.version}",
        f"{package.name}=={package.version}",
    )
    if not any(folder.glob("*/PKG-INFO")):
        pip("download", "--no-deps", "--no-binary", package.name, "--dest", folder, wanted)
        with tarfile.open(next(folder.glob("*.tar.gz"))) as archive:
            archive.extractall(folder, filter="data")
    pip("install", "--no-deps", wanted)
    pip("install", "pytest", *package.needs)
    return next(folder.glob("*/PKG-INFO")).parent


def run_tests(package: Package, source: Path, is_swapped: bool) -> Outcomes:
    stem = source.parent / ("spinney" if is_swapped else "lark")
    notes, log = stem.with_suffix(".json"), stem.with_suffix(".log")
    notes.unlink(missing_ok=True)
    settings = {"OUTCOMES": str(notes), "PYTHONPATH": str(HERE), "SWAP_LARK": "1" * is_swapped}
    options = ["-p", "swap", "-o", "addopts=", "--continue-on-collection-errors", package.tests]
    with log.open("w") as output:
        command: list[str | Path] = [PYTHON, "-m", "pytest", "--quiet", *options]
        subprocess.run(command, cwd=source, env=os.environ | settings, stdout=output, check=False)
    outcomes: Outcomes = json.loads(notes.read_text(encoding="utf-8"))
    return outcomes


def compare(package: Package) -> bool:
    source = fetch(package)
    theirs, ours = (run_tests(package, source, it) for it in (False, True))
    counted = {name: set(it["used"]) for name, it in theirs.items() if it["ending"] == "passed"}
    lost = {it for it in counted if ours.get(it, {}).get("ending") != "passed"}
    parsing = sum(map(bool, counted.values()))
    print(
        f"{package.name} {package.version}: {len(counted) - len(lost)} of {len(counted)} pass",
        end="",
    )
    print(f"; {parsing} of them call `Lark`", flush=True)
    reasons = Counter((it.split("::")[-1], ours.get(it, {}).get("why", "not run")) for it in lost)
    for (test, why), count in sorted(reasons.items()):
        print(f"    {count} of {test}: {why[:120]}")
    if package.name != "lark":
        return parsing > 0 and lost <= {package.known}
    covered = {name for name, used in counted.items() if used <= COVERED}
    print(f"    with only the covered arguments, {len(covered - lost)} of {len(covered)} pass")
    return len(covered - lost) >= LEAST_OF_LARK * len(covered) > 0


def main() -> int:
    names = [it.name for it in PACKAGES]
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("packages", nargs="*", metavar="PACKAGE", help=", ".join(names))
    parser.add_argument("--wheel", type=Path, help="Spinney's wheel, in place of building one")
    options = parser.parse_args()
    if unknown := set(options.packages) - set(names):
        parser.error(f"there is no package {unknown.pop()}")
    subprocess.run([sys.executable, "-m", "venv", WORK / "venv"], check=True)
    pip("install", f"lark=={PACKAGES[0].version}")
    pip("install", "--force-reinstall", "--no-deps", options.wheel or HERE.parent)
    results = [compare(it) for it in PACKAGES if it.name in (options.packages or names)]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
