"""A hook for MkDocs. A link out of docs/, as to a recipe, works in the repository; this makes it work on the site too.

Each file that is linked to becomes a page of the site, which shows its text.
"""

import json
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).parent.parent
LINK_OUT = re.compile(r"\]\(\.\./([^)#]+)\)")


def _fenced(language: str, code: str) -> str:
    return f"```{language}\n{code.rstrip()}\n```"


def _as_markdown(path: Path) -> str:
    text = path.read_text(encoding="utf-8")
    if path.suffix != ".ipynb":
        return f"# {path.name}\n\n{_fenced(path.suffix.lstrip('.'), text)}"
    cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
    return "\n\n".join(_fenced("python", source) if kind == "code" else source for kind, source in cells)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    linked = {name for page in files.documentation_pages() for name in LINK_OUT.findall(page.content_string)}
    for name in sorted(linked):
        if (ROOT / name).is_file():  # otherwise MkDocs reports the broken link
            content = _as_markdown(ROOT / name)
            files.append(
                File.generated(config, f"{name}.md", content=content, inclusion=InclusionLevel.NOT_IN_NAV)
            )
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    return LINK_OUT.sub(r"](\1.md)", markdown)
