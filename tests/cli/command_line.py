"""Ways to run the command: in this process, and in a process of its own."""

import csv
import functools
import io
import itertools
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import duckdb
import pytest

import duckclique
from duckclique._cli import main

COMMAND = [sys.executable, "-m", "duckclique"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, pipes or terminals")


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def rows(self):
        assert (self.status, self.err) == (0, "")
        return list(csv.reader(io.StringIO(self.out)))

    @property
    def error(self):
        assert self.status != 0
        assert self.out == ""
        (line,) = self.err.splitlines()
        assert line.startswith("duckclique: ")
        return line.removeprefix("duckclique: ")


@functools.cache
def _shared_database():
    return duckclique.connect()


@pytest.fixture(name="run")
def run_fixture(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with monkeypatch.context() as patch:
            # Opening a database is half of a command's time, and only these can leave a mark on one.
            if {"sql", "--threads", "--memory-limit"}.isdisjoint(arguments):
                patch.setattr(duckdb, "connect", _shared_database().cursor)
            try:
                status = main(list(map(str, arguments)))
            except SystemExit as exit:
                status = exit.code
        return Outcome(status, *capfd.readouterr())

    return run


def start(*arguments, **options):
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **options)


def save(path, edges):
    Path(path).write_text("src,dst\n" + "".join(f"{a},{b}\n" for a, b in edges), encoding="utf-8")
    return path


def complete(path, size):
    return save(path, itertools.combinations(range(size), 2))
