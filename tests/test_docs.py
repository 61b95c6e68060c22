import re
import runpy
from pathlib import Path

import pytest

from duckclique._catalog.functions import GRAPH_FUNCTIONS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_reference_matches_the_declarations_and_its_examples_results():
    maker = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
    assert maker["PAGE"].read_text(encoding="utf-8") == maker["render"](), "run python docs/make_reference.py"


@pytest.mark.parametrize("page", ["README.md", "docs/reference.md"])
def test_python_examples_run(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        exec(block, {})


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_names_every_function():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [name for name in GRAPH_FUNCTIONS if f"`{name}`" not in readme] == []
