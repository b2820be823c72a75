"""The docs on problem types stay true. Run this module to rewrite the table in docs/types.md."""

import re
import subprocess
import sys
from pathlib import Path

from ltigrade.problems.core.registry import TOPICS, all_types
from ltigrade.problems.problem import problem
from ltigrade.workflows.generate import generate

DOCS = Path(__file__).parents[2] / "docs"
TABLE = re.compile(r"(?<=<!-- table: start -->\n).*?(?=<!-- table: end -->)", re.DOTALL)
KINDS = {
    "points": "set of points",
    "list": "list of numbers",
    "partitions": "lists of sizes",
    "coefficients": "list of coefficients",
}


def either(words):
    return " / ".join(f"`{word}`" for word in words)


def given_cell(given):
    choices = sorted(given.choices, key=lambda choice: choice != given.default)
    text = f"`{given.name}`" + (f": {either(choices)}" if choices and given.name != "time" else "")
    return f"[{text}]" if given.optional or given.default is not None else text


def field_cell(field, named):
    kind = KINDS.get(field.kind, field.kind)
    if field.kind == "choice":
        kind = either(field.choices)
    elif field.variable:
        kind = "formula" if field.kind == "number" else "formulas"
    return f"`{field.name}`: {kind}" if named else kind


def row(name, type):
    fields = problem(name, generate(name, seed="docs")[0]["given"]).fields
    answer = ", ".join(field_cell(field, named=len(fields) > 1) for field in fields)
    takes = type.takes[:-1]  # every type ends with `assume`
    methods = ", ".join(f"`{method}`" for method in type.methods)
    return f"| `{name}` | {type.title} | {', '.join(map(given_cell, takes))} | {answer} | {methods} |\n"


def tables():
    head = "| Type | Problem | Givens | Answer | Methods |\n|---|---|---|---|---|\n"
    rows = {topic: [row(*item) for item in all_types().items() if item[1].topic == topic] for topic in TOPICS}
    return (
        "".join(f"\n## {topic.capitalize()}\n\n{head}{''.join(lines)}" for topic, lines in rows.items())
        + "\n"
    )


def test_the_table_of_types_is_current():
    printed = TABLE.search((DOCS / "types.md").read_text(encoding="utf-8"))[0]
    assert printed == tables(), "run: python -m tests.problems.test_type_docs"


def test_the_examples_of_new_types_work(tmp_path):
    """They run in a process of their own, so that the types join no other test's registry."""
    page = (DOCS / "adding-a-type.md").read_text(encoding="utf-8")
    *modules, test = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    for name, module in zip(("spectrum", "trace"), modules, strict=True):
        assert module.count("\n") < 100
        (tmp_path / f"{name}.py").write_text(module, encoding="utf-8")
    setup = (
        "import sys, ltigrade.problems.types.eigenstructure as topic\n"
        "from ltigrade.problems.core.registry import TYPES\n"
        "topic.__path__.append(sys.argv[1])\n"
        "TYPES.update(spectrum='eigenstructure', trace='eigenstructure')\n"
    )
    command = [sys.executable, "-c", f"{setup}{test}\ntest_spectrum()\ntest_trace()", str(tmp_path)]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stderr


if __name__ == "__main__":
    page = DOCS / "types.md"
    page.write_text(
        TABLE.sub(lambda _: tables(), page.read_text(encoding="utf-8")), encoding="utf-8", newline="\n"
    )
