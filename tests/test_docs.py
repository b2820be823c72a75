"""The examples in the README and the docs run, and their links lead somewhere."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from ltigrade.exams.bank.bank import parse_bank
from ltigrade.problems.core.registry import all_types
from tests.needs import require

ROOT = Path(__file__).parents[1]
README = ROOT / "README.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
GOES_ON_FROM = {"hosting.md": "lms.md"}  # its commands need the database that those make


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def pages_with(language):
    """Each command starts a process, so `make test` runs only the README's."""
    slow = [page for page in PAGES if language == "console" and page != README]
    pages = [pytest.param(p, marks=[pytest.mark.slow] * (p in slow)) for p in PAGES if blocks(p, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pages_with("pycon")
def test_python_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE).run(examples)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize(
    "text", [b for page in PAGES for b in blocks(page, "toml") if "[[problem]]" in b], ids=len
)
def test_banks(text):
    assert parse_bank(text, "example.toml").title


@pages_with("console")
def test_commands(page, tmp_path):
    require(shutil.which("bash"), "needs bash")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    earlier = blocks(page.with_name(GOES_ON_FROM[page.name]), "console") if page.name in GOES_ON_FROM else []
    session = "".join([*earlier, *blocks(page, "console")]).replace("\\\n", "")
    for example in re.split(r"(?m)^\$ ", session)[1:]:
        command, *shown = example.splitlines()
        done = subprocess.run(
            ["bash", "-c", command], cwd=tmp_path, env=os.environ | {"PATH": path}, stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", timeout=300,
        )  # fmt: skip
        assert done.returncode in (0, 1) and "Traceback" not in done.stdout, (command, done.stdout)
        for piece in (piece for line in shown for piece in line.split("...")):
            assert " ".join(piece.split()) in " ".join(done.stdout.split()), (command, done.stdout)


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    return re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`]*`", "", prose(page)))


def anchors(page):
    """As GitHub makes them of the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    assert [link for link in links(page) if not leads_somewhere(page, link)] == []
    assert page == README or f"docs/{page.name}" in links(README)


def test_the_readme_counts_the_types():
    assert f"{len(all_types())} ready-made problem types" in prose(README)


def test_the_architecture_names_every_folder():
    rows = re.findall(r"(?m)^\| `(\w+)/` \|.*\|(.*)\|$", prose(ROOT / "docs" / "architecture.md"))

    def packages(folder):
        return {each.parent.name for each in folder.glob("*/__init__.py")}

    assert {name: set(re.findall(r"\w+", inner)) for name, inner in rows} == {
        name: packages(ROOT / "ltigrade" / name) for name in packages(ROOT / "ltigrade")
    }


def test_every_picture_is_shown():
    shown = {Path(link).name for page in PAGES for link in links(page)}
    assert {picture.name for picture in (ROOT / "docs" / "images").iterdir()} <= shown
