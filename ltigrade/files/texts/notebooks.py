"""Jupyter notebooks: each cell, and below it what it printed."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ltigrade.files.texts.markdown import without_markdown
from ltigrade.files.texts.typography import CELL_END, PICTURE


def is_notebook(text: str) -> bool:
    return bool(re.match(r"\s*\{", text)) and '"cells"' in text and '"cell_type"' in text


def notebook_text(source: str) -> str:
    return "".join(f"{piece}\n" for cell in json.loads(source)["cells"] for piece in _cell(cell))


def _cell(cell: dict[str, Any]) -> Iterator[str]:
    source = "".join(cell.get("source", ""))
    yield source if cell["cell_type"] == "code" else without_markdown(source)
    for output in cell.get("outputs", ()):
        data = output.get("data", {})
        if any(kind.startswith("image/") for kind in data) and "text/latex" not in data:
            yield PICTURE
        else:
            yield "".join(output.get("text") or data.get("text/latex") or data.get("text/plain", "")).rstrip()
    yield CELL_END
