"""Quoting, and the templates in sql/."""

import functools
import re
from pathlib import Path
from string import Template

NAME_PART = r'"(?:[^"]|"")+"|[^\W\d][\w$]*'  # a pattern for one identifier, quoted or plain


def literal(value: str | int | float | bool | None) -> str:
    if isinstance(value, str):
        return "'" + value.replace("'", "''").replace("\0", "' || chr(0) || '") + "'"
    return "NULL" if value is None else str(value).lower()


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


@functools.cache
def _template(name: str) -> Template:
    package = Path(__file__).parent.parent
    folder = package / "sql" if (package / "sql").is_dir() else package.parent / "sql"
    text = (folder / f"{name}.sql").read_text(encoding="utf-8")
    return Template(" ".join(re.sub("--.*", "", text).split()))


def fill(template: str, /, **sql: object) -> str:
    """Put SQL fragments into a template. Text from users must be quoted first."""
    return _template(template).substitute(sql)
