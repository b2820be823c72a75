"""Drawing a class's sheets from a bank."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache, partial
from itertools import islice
from operator import itemgetter
from string import ascii_uppercase
from typing import NamedTuple

from msgspec import structs

from ltigrade.errors import InputError
from ltigrade.exams.bank.bank import Bank, read_bank
from ltigrade.exams.bank.candidate import Candidate, Unsuited
from ltigrade.exams.bank.effort import is_near
from ltigrade.exams.bank.own.parts import shuffled
from ltigrade.exams.bank.problem_template import ProblemTemplate
from ltigrade.exams.bank.typical import typical_of
from ltigrade.exams.drawing.picker import Measure, Offer, Picker, Trials
from ltigrade.exams.exam import Question, Student, Variant
from ltigrade.files.cache import digest
from ltigrade.generator.draws import Draws
from ltigrade.parallel import Workers
from ltigrade.phrases import counted
from ltigrade.progress import report

_REDRAWS = 500  # of a sheet that someone else already has
_REHEARSED = 20  # the fewest new sheets for which workers help
_ALONE = 40  # candidates tried for a sheet that is drawn by itself
_CODE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ"  # without vowels, a code spells no word
_NOTHING_DRAWN = "Leave a given to be drawn, or make one sheet for everybody with --variants 1."


class Spread(NamedTuple):
    """How one problem's variants compare. `easiest` and `hardest` are shares of the median effort."""

    problem: str
    sheets: int
    different: int
    easiest: float
    hardest: float


class Drawn(NamedTuple):
    variants: tuple[Variant, ...]
    spreads: tuple[Spread, ...]
    warnings: tuple[str, ...]
    examples: tuple[Question, ...]  # a typical variant of each problem, whoever is in the class
    measures: dict[bytes, Measure]  # of its questions, which a later run need not solve again


def lettered_versions(count: int) -> list[Student]:
    """A, B, …, Z, AA, AB, …"""

    def letters(number: int) -> str:
        return (letters(number // 26 - 1) if number >= 26 else "") + ascii_uppercase[number % 26]

    return [Student(letters(number)) for number in range(count)]


def draw_variants(
    bank: Bank,
    seed: str,
    students: Sequence[Student],
    issued: Sequence[Variant] = (),
    measured: Mapping[bytes, Measure] | None = None,
    workers: Workers | None = None,
) -> Drawn:
    """A sheet for each student, in their order. One who is among the `issued` keeps the same givens.

    The `issued` must come from a bank with the same fingerprint. They take on its wording and marking.
    """
    bank = bank.for_seed(seed)
    pickers = {template.id: Picker(template, seed) for template in bank.problems}
    sheets: set[object] = set()
    variants: dict[str, Variant] = {}
    measures: dict[bytes, Measure] = {}
    exam = digest(seed, bank.fingerprint())

    def take(offers: list[Offer]) -> Iterator[Question]:
        sheets.add(_identity(offers))
        for offer in offers:
            picker = pickers[offer.candidate.question.id]
            # A worker's copies of default options would be written out in exam.json.
            question = _reworded(picker.template, offer.candidate.question)
            fingerprint = digest(exam, question)
            try:
                if measure := picker.take(offer._replace(measure=(measured or {}).get(fingerprint))):
                    measures[fingerprint] = measure
            except Unsuited as unsuited:
                raise picker.template.refusal(unsuited) from None
            yield question

    for variant in issued:
        offers = [Offer(Candidate(_reworded(pickers[q.id].template, q))) for q in variant.questions]
        variants[variant.id] = structs.replace(variant, questions=tuple(take(offers)))
    codes = {variant.code for variant in issued}
    # Picking in the order of the ids makes the exam independent of how the roster is sorted.
    late = sorted({student.id for student in students} - set(variants), key=lambda text: (len(text), text))
    streams = {student_id: Draws(seed).child("student", student_id) for student_id in late}
    if workers and len(late) >= _REHEARSED and workers.count > 1:
        report("Drawing", 0, len(late))
        _rehearse(bank, seed, pickers, list(streams.values()), workers)
    for done, (student_id, draws) in enumerate(streams.items(), 1):
        taken = take(_new_sheet(bank, pickers, draws, sheets))
        questions = tuple(shuffled(question, draws.child("options")) for question in taken)
        codes.add(code := _code(draws, codes))
        variants[student_id] = Variant(student_id, code, questions)
        report("Drawing", done, len(late))
    used = [picker for picker in pickers.values() if picker.uses]
    return Drawn(
        tuple(structs.replace(variants[s.id], name=s.name, email=s.email) for s in students),
        tuple(Spread(d.template.id, d.uses.total(), len(d.uses), *d.band.spread()) for d in used if d.band),
        tuple(warning for picker in used for warning in _shortages(picker)),
        tuple(picker.typical.example for picker in pickers.values()),
        measures,
    )


def _rehearse(
    bank: Bank, seed: str, pickers: dict[str, Picker], students: list[Draws], workers: Workers
) -> None:
    """Have the workers try each problem's candidates ahead, so that the pickers find most of their work done.

    A pick depends on all those before it, so the picks themselves are made in order, and in one process.
    """
    streams: dict[str, list[Draws]] = {}
    for draws in (each.child(0) for each in students):
        for template in _chosen_problems(bank, draws):
            streams.setdefault(template.id, []).append(draws.child("problem", template.id))
    shares = -(-workers.count // len(streams))
    jobs = [
        (name, pickers[name], own[len(own) * n // shares : len(own) * (n + 1) // shares])
        for name, own in streams.items()
        for n in range(shares)
    ]
    outcomes = list(workers.map(partial(_rehearsed, bank.text, bank.source, seed), jobs))
    for (_, picker, _), trials in zip(jobs, outcomes, strict=True):
        picker.learn(trials)


_read_once = lru_cache(maxsize=1)(read_bank)


def _rehearsed(text: str, source: str, seed: str, job: tuple[str, Picker, list[Draws]]) -> Trials:
    name, picker, streams = job
    template = next(each for each in _read_once(text, source).problems if each.id == name)
    return picker.rehearsed(template.for_seed(seed), streams)


def draw_variant(bank: Bank, seed: str, student_id: str) -> Variant:
    """One sheet by itself. It is of typical effort, but nothing stops another from sharing a problem."""
    bank, draws = bank.for_seed(seed), Draws(seed).child("student", student_id)
    questions = [
        typical_question(o, seed, draws.child("problem", o.id)) for o in _chosen_problems(bank, draws)
    ]
    return Variant(student_id, _code(draws, set()), tuple(questions))


def typical_question(template: ProblemTemplate, seed: str, draws: Draws) -> Question:
    typical, seen = typical_of(template, seed), []
    for candidate in islice(template.samples(draws), _ALONE):
        try:
            unlike = not typical.has_shortcuts_of(candidate), not typical.has_forms_of(candidate)
            if (
                not any(unlike)
                and is_near(candidate.effort, typical.effort)
                and candidate.masked <= typical.masked
            ):
                return shuffled(candidate.question, draws)
        except Unsuited:
            continue
        seen.append(((unlike, abs(candidate.effort - typical.effort)), candidate))
    return shuffled(min(seen, key=itemgetter(0))[1].question, draws)


def _chosen_problems(bank: Bank, draws: Draws) -> list[ProblemTemplate]:
    chosen = {
        name
        for pool in bank.pools
        for name in draws.child("pool", pool.id).shuffled(pool.problems)[: pool.draw]
    }
    return [template for template in bank.problems if template.pool is None or template.id in chosen]


def _new_sheet(bank: Bank, pickers: dict[str, Picker], draws: Draws, sheets: set[object]) -> list[Offer]:
    for redraw in range(_REDRAWS):
        own = draws.child(redraw)
        offers: list[Offer] = []
        for template in _chosen_problems(bank, own):
            on_sheet = [offer.candidate.matrix for offer in offers]
            offers.append(
                pickers[template.id].offer(own.child("problem", template.id), on_sheet, redraw < 10)
            )
        # Where the numbers run out, the order of the options still sets sheets apart.
        if _identity(offers) not in sheets or (redraw == 20 and any(each.shuffles for each in bank.problems)):
            return offers
    advice = [_cure(template) for template in bank.problems if not _is_fixed(pickers[template.id])]
    cure = f"Add a problem, or {advice[0]}." if advice else _NOTHING_DRAWN
    supply = counted(len(sheets), "different sheet")
    raise InputError(f"{bank.source} gives only {supply} of like effort, and no two may be the same. {cure}")


def _identity(offers: list[Offer]) -> object:
    return tuple((offer.candidate.question.id, offer.candidate.identity) for offer in offers)


def _reworded(template: ProblemTemplate, question: Question) -> Question:
    return template.dressed([part.given for part in question.parts], question.values, question.drawn)


def _code(draws: Draws, taken: set[str]) -> str:
    own = draws.child("code")
    while (code := "".join(own.choice(_CODE_LETTERS) for _ in range(5))) in taken:
        pass
    return code


def _is_fixed(picker: Picker) -> bool:
    """Whether the bank leaves nothing to draw, so that sharing is what the instructor wants."""
    return len(picker.uses) == 1 and not picker.template.draws_matrix


def _cure(template: ProblemTemplate) -> str:
    if template.numbers.choices:
        return f"draw from more values, or require less, in problem '{template.id}'"
    if template.draws_matrix:
        return f"widen eigenvalue_range or max_entry, or choose a larger size, in problem '{template.id}'"
    if template.recipe.story or any(part.given for part in template.question.parts):
        return f"fix fewer givens, or add a part that draws more, in problem '{template.id}'"
    return f"put problem '{template.id}' in a pool with others"


def _shortages(picker: Picker) -> list[str]:
    """Warnings that the supply ran short."""
    template, sheets, different = picker.template, picker.uses.total(), len(picker.uses)
    found = []
    if different < sheets and not _is_fixed(picker):
        found.append(
            f"It has only {different} variants of like effort for {sheets} sheets, so some share one."
        )
    elif template.draws_matrix and None not in picker.matrices and len(picker.matrices) < different:
        found.append(f"It has only {len(picker.matrices)} matrices for {sheets} sheets, so some share A.")
    if picker.masked:
        found.append(f"On {picker.masked} of the sheets, a typical mistake happens to give the right answer.")
    if picker.unlike and template.draws_matrix:
        found.append(f"On {picker.unlike} of the sheets, A is unlike the others in its zeros or its rank.")
    if not found:
        return []
    return [
        f"The supply of problem '{template.id}' ran short. {' '.join(found)} For more, {_cure(template)}."
    ]
