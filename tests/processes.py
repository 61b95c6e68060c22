"""Runs code in a fresh interpreter, for what may crash, hang or change the whole process."""

import subprocess
import sys
import textwrap
from pathlib import Path

_PRELUDE = f"""
__file__ = "script"  # or DuckDB takes this for a prompt, and prints a progress bar on a slow machine
import gc, os, signal, sys, threading, time
import duckdb, duckclique
from duckclique._cli.without_pandas import hide_pandas

hide_pandas()  # its import would double the time of most scripts
sys.path.append({str(Path(__file__).parent)!r})
from endless import DENSE, interrupting, wait_until_idle

def status(field):
    with open("/proc/self/status") as lines:
        return next(int(line.split()[1]) for line in lines if line.startswith(field + ":"))
"""


def run_python(script, timeout=60, before_import=""):
    """Return what the script printed. It must end well, and say nothing on stderr."""
    code = textwrap.dedent(before_import) + _PRELUDE + textwrap.dedent(script)
    done = subprocess.run(
        [sys.executable, "-W", "ignore::DeprecationWarning", "-c", code],
        capture_output=True,
        text=True,
        timeout=timeout,
    )
    assert (done.returncode, done.stderr) == (0, ""), (done.returncode, done.stderr[-2000:])
    return done.stdout.strip()
