from pathlib import Path

import pytest

QUIET_TOOLS = {
    "DO_NOT_TRACK": "1",
    "DBT_SEND_ANONYMOUS_USAGE_STATS": "false",
    "DBT_VERSION_CHECK": "false",
    "MARIMO_SKIP_UPDATE_CHECK": "1",
    "PLOOMBER_STATS_ENABLED": "false",
    "PLOOMBER_VERSION_CHECK_DISABLED": "true",
    "JUPYTER_PLATFORM_DIRS": "1",
}


@pytest.fixture(autouse=True)
def _quiet_tools(monkeypatch):
    for name, value in QUIET_TOOLS.items():
        monkeypatch.setenv(name, value)


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[2] / "examples"


@pytest.fixture
def run_notebook(tmp_path, monkeypatch):
    """Run cells of code in a real kernel, and return each one's outputs."""
    pytest.importorskip("ipykernel")
    nbclient = pytest.importorskip("nbclient")
    nbformat = pytest.importorskip("nbformat")
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.delenv("MPLBACKEND", raising=False)

    def run(cells):
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code) for code in cells])
        client = nbclient.NotebookClient(
            notebook, timeout=120, resources={"metadata": {"path": str(tmp_path)}}
        )
        client.create_kernel_manager().ip = "127.0.0.1"
        client.execute()
        return [cell.outputs for cell in notebook.cells]

    return run
