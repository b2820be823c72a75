"""A bank that has been read and checked, and finding one by path or by name."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from hashlib import blake2b
from pathlib import Path
from typing import Literal, NamedTuple

import msgspec

from ltigrade.algebra.limits import work_limit
from ltigrade.errors import InputError, PastLimit
from ltigrade.exams.bank.format import FORMAT, MAX_PARTS_IN_ALL, MAX_PROBLEMS, BankTable, PoolTable, TomlTable
from ltigrade.exams.bank.own.figures import MAX_FIGURES_BYTES, read_figure, uploaded_figure
from ltigrade.exams.bank.problem_tables import MISPLACED, read_options, read_problem, refuse_repeats
from ltigrade.exams.bank.problem_template import ProblemTemplate
from ltigrade.exams.bank.settings import Place, read_settings
from ltigrade.exams.bank.text import read_toml
from ltigrade.exams.bank.typical import try_out
from ltigrade.exams.exam import Part
from ltigrade.files.atomic import as_typed
from ltigrade.files.decoding import decode, read_file
from ltigrade.notation.style import Style
from ltigrade.problems.problem import Problem
from ltigrade.resources import PROBLEM_BANKS
from ltigrade.suggestions import did_you_mean

_WORK = 400_000  # for reconciling the settings of a whole bank: a few seconds


class Pool(NamedTuple):
    """Each sheet gets `draw` of these problems."""

    id: str
    draw: int
    problems: tuple[str, ...]


@dataclass(frozen=True)
class Bank:
    text: str
    source: str
    title: str
    course: str
    description: str
    instructions: str
    paper: Literal["a4", "letter"]
    style: Style
    problems: tuple[ProblemTemplate, ...]
    pools: tuple[Pool, ...]
    templates: Path | None
    figures: Mapping[str, bytes] = field(default_factory=dict)  # by the name that a problem gives

    @property
    def warnings(self) -> list[str]:
        return [warning for template in self.problems for warning in template.warnings]

    def for_seed(self, seed: str) -> "Bank":
        """Under the rules by which this seed draws."""
        return replace(self, problems=tuple(template.for_seed(seed) for template in self.problems))

    def fingerprint(self) -> str:
        """Changes with whatever decides the draw, but not with wording, points or options."""
        settings = [[template.decisive_settings() for template in self.problems], self.pools]
        return blake2b(msgspec.json.encode(settings, order="sorted"), digest_size=8).hexdigest()


def load_bank(path_or_name: str | Path) -> Bank:
    """The bank in a file, or else the bundled bank of that name."""
    path, name = Path(path_or_name), str(path_or_name)
    if not path.is_file():
        names = bundled_names()
        if name in names:
            return _bundled(name)
        nearby = sorted(str(other) for other in path.parent.glob("*.toml"))[:20]
        raise InputError(
            f"There is no bank file or bundled bank '{name}'. {did_you_mean(name, nearby + names)}"
        )
    decoded = decode(read_file(path), name)
    if decoded.notices:
        raise InputError(f"{name} is not UTF-8, so its accents cannot be read. Save it again as UTF-8.")
    bank = parse_bank(decoded.text, name, path.parent)
    if bank.templates is None:
        return bank
    templates = path.parent / bank.templates
    if not templates.is_dir():
        raise Place(name).error("templates", f"There is no folder {templates}. Its path starts at the bank.")
    return replace(bank, templates=templates)


def parse_bank(text: str, source: str, beside: Path | Mapping[str, bytes] | None = None) -> Bank:
    """Read a bank, and draw each problem once to show that it can be.

    Its figures are in a folder, or among the files that were uploaded with it. Only a folder is opened.
    """
    bank = read_bank(text, source)
    bank = replace(bank, figures=_figures(bank, beside or {}))
    tried = [(o, *posed) for o in bank.problems for posed in try_out(o, bank.style).problems()]
    _refuse_misspelt_credit(tried)
    return bank


def _figures(bank: Bank, beside: Path | Mapping[str, bytes]) -> dict[str, bytes]:
    figures: dict[str, bytes] = {}
    for template in bank.problems:
        if (name := template.question.figure) is None or name in figures:
            continue
        if isinstance(beside, Path):
            figures[name] = read_figure(beside, name, template.place)
        else:
            figures[name] = uploaded_figure(beside, name, figures, template.place)
        if sum(map(len, figures.values())) > MAX_FIGURES_BYTES:
            reason = f"The bank's figures pass the limit of {MAX_FIGURES_BYTES // 10**6} MB in all."
            raise template.place.error("figure", reason)
    return figures


def _refuse_misspelt_credit(tried: list[tuple[ProblemTemplate, Part, Problem]]) -> None:
    """Credit is inherited, so a name needs to mean something only somewhere in the bank."""
    fields = dict.fromkeys(field.name for _, _, posed in tried for field in posed.fields)
    for template, part, _ in tried:
        for name in sorted(part.options.credit.fields.keys() - fields):
            advice = did_you_mean(name, fields)
            raise template.place.error("credit.fields", f"No answer has a field '{name[:80]}'. {advice}")
    if not any(part.options.credit.mistakes for _, part, _ in tried):
        return
    # Judges have further codes of their own, so only a near miss is known to be a slip.
    codes = {slip.code for _, _, posed in tried for slip in posed.typical_mistakes()}
    for template, part, _ in tried:
        for name in sorted(part.options.credit.mistakes.keys() - codes):
            for code in get_close_matches(name[:80], codes, n=1, cutoff=0.9):
                raise template.place.error(
                    "credit.mistakes", f"There is no mistake '{name}'. Did you mean '{code}'?"
                )


def bundled_names() -> list[str]:
    return sorted(path.stem for path in PROBLEM_BANKS.glob("*.toml"))


def bundled_text(name: str) -> str:
    return (PROBLEM_BANKS / f"{name}.toml").read_text(encoding="utf-8")


def bundled_banks() -> dict[str, Bank]:
    return {name: _bundled(name) for name in bundled_names()}


@cache
def _bundled(name: str) -> Bank:
    return read_bank(bundled_text(name), name)


def read_bank(text: str, source: str) -> Bank:
    """For a bank that `parse_bank` is known to accept. It draws nothing."""
    place = Place(source)
    document = read_toml(text, place)
    version = document.get("format", FORMAT)
    if isinstance(version, int) and version != FORMAT:
        raise place.error(
            "format", f"This ltigrade reads banks of format {FORMAT}, not {version}. Upgrade ltigrade."
        )
    table = read_settings(document, BankTable, place, MISPLACED)
    if not 1 <= len(table.problem) <= MAX_PROBLEMS:
        raise place.error(
            None,
            f"A bank holds 1 to {MAX_PROBLEMS} [[problem]] tables, and this has {len(table.problem)}."
            " `ltigrade init` writes an example.",
        )
    if sum(len(p["part"]) for p in table.problem if isinstance(p.get("part"), list)) > MAX_PARTS_IN_ALL:
        raise place.error(None, f"A bank may have at most {MAX_PARTS_IN_ALL} parts in all. Split it.")
    options = read_options(table, place)
    try:
        with work_limit(_WORK):
            problems = tuple(
                read_problem(problem, number, place, options, table)
                for number, problem in enumerate(table.problem, 1)
            )
    except PastLimit:
        raise place.error(
            None, "Too much work goes into finding matrices. Raise max_entry, or split the bank."
        ) from None
    refuse_repeats([template.id for template in problems], "problems", place)
    return Bank(
        text=text,
        source=source,
        title=table.title or as_typed(Path(source).stem),
        course=table.course,
        description=table.description,
        instructions=table.instructions.strip(),
        paper=table.paper,
        style=table.notation,
        problems=problems,
        pools=_read_pools(table.pool, problems, place),
        templates=Path(table.templates) if table.templates else None,
    )


def _read_pools(
    tables: list[TomlTable], problems: tuple[ProblemTemplate, ...], place: Place
) -> tuple[Pool, ...]:
    declared = [read_settings(table, PoolTable, place.within("[[pool]]")) for table in tables]
    names = [pool.id for pool in declared]
    refuse_repeats(names, "pools", place)
    for template in problems:
        if template.pool is not None and template.pool not in names:
            advice = did_you_mean(template.pool, names) if names else "Declare it in a [[pool]] table."
            raise template.place.error("pool", f"There is no pool '{template.pool}'. {advice}")
    pools = []
    for pool in declared:
        here = place.within(f"pool '{pool.id}'")
        points = {template.id: template.points for template in problems if template.pool == pool.id}
        if pool.draw > len(points):
            raise here.error(
                "draw",
                f'It draws {pool.draw} of {len(points)} problems. Give more problems pool = "{pool.id}".',
            )
        if len(set(points.values())) > 1:
            listed = ", ".join(f"'{name}' has {total:g}" for name, total in points.items())
            raise here.error(None, f"Its problems must be worth the same points, but {listed}.")
        pools.append(Pool(pool.id, pool.draw, tuple(points)))
    return tuple(pools)
