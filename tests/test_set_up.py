"""What a user is told when the core cannot be compiled or loaded."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from duckclique._engine import native


@pytest.mark.skipif(sys.platform == "win32", reason="./run is a shell script")
@pytest.mark.parametrize(
    ("environment", "advice"),
    [
        ({"CXX": "no-such-compiler"}, "xcode-select --install"),
        ({"CXX": "false"}, "apt install g++"),
        ({"CXX": "true", "PYTHON": "no-such-python"}, "needs Python 3.11"),
    ],
)
def test_run_says_what_to_install(tmp_path, environment, advice):
    script = shutil.copy(Path(__file__).parents[1] / "run", tmp_path)
    done = subprocess.run([script, "demo"], env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 1
    assert advice in done.stderr
    assert os.listdir(tmp_path) == ["run"]


@pytest.mark.parametrize(
    ("built", "has_avx2", "wanted", "outcome"),
    [
        ("portable avx2", True, "", "avx2"),
        ("portable avx2", False, "", "portable"),
        ("portable avx2", True, "portable", "portable"),
        ("portable", True, "", "portable"),
        ("avx2", True, "", "avx2"),
        ("avx2", True, "portable", "only this processor's kernels were compiled"),
        ("", True, "", "core is not compiled"),
    ],
)
def test_which_kernels_are_loaded(monkeypatch, built, has_avx2, wanted, outcome):
    class Core(str):
        def has_avx2(self):
            return has_avx2

    monkeypatch.setenv("DUCKCLIQUE_KERNELS", wanted)
    monkeypatch.setattr(native, "_is_built", built.split().__contains__)
    monkeypatch.setattr(native, "_load", Core)
    if outcome in built:
        assert native._best_core() == outcome
    else:
        with pytest.raises(ImportError, match=outcome):
            native._best_core()
