"""The benchmark forks, which a process that has run threads must not do, so each test has a fresh interpreter."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytest.importorskip("psutil")
pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="the benchmark needs fork")

UNRULY_RACE = """
import os, time
from benchmarks import isolation, race, report

isolation._READING_SECONDS = 0

def greedy():
    held = b"x" * 150_000_000
    time.sleep(60)

contenders = {
    "duckclique": lambda: lambda: 1,
    "wrong": lambda: lambda: 2,
    "hung": lambda: lambda: time.sleep(60),
    "greedy": lambda: greedy,
    "crashed": lambda: lambda: os._exit(1),
}
for name, timeout in ("wrong", 30), ("hung", 0.1), ("greedy", 30), ("crashed", 30):
    pair = race.Race("case", {each: contenders[each] for each in ("duckclique", name)})
    result = race.run(pair, race.Limits(repeats=1, timeout=timeout, memory=1e8))
    print(result.faults or report.row(result).split(" | ")[-1])
"""


def python(code, *arguments):
    """Runs without the public data. benchmarks/ goes last on the path, so as not to hide an installed duckclique."""
    environment = {name: value for name, value in os.environ.items() if name != "DUCKCLIQUE_DATA"}
    code = f"import sys; sys.path.append({str(Path(__file__).parents[1])!r})\n{code}"
    command = [sys.executable, "-P", "-c", code, *arguments]
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True).stdout


def test_contenders_that_misbehave_are_stopped_and_named():
    assert python(UNRULY_RACE).splitlines() == [
        "['the answers differ: duckclique 1, wrong 2']",
        "hung > 0.1 s |",
        "greedy > 0.1 GB |",
        "crashed failed |",
    ]


def test_a_suite_refreshes_its_table_of_a_page(tmp_path):
    header = "| Calls | duckclique | Compared with |\n| --- | --- | --- |\n"
    page = tmp_path / "page.md"
    page.write_text(f"Before\n\n{header}| old | 9 s | |\n\nAfter\n")
    main = "from benchmarks.__main__ import main; main()"
    options = "--only=k_clique_count", "--repeats=1", "--timeout=120", f"--page={page}"
    row = python(main, "calls", *options).splitlines()[-1]
    assert row.startswith("| `k_clique_count` on three rows | ")
    assert page.read_text() == f"Before\n\n{header}{row}\n\nAfter\n"
