"""`make` for a class, with each kind of key, and for one late student."""

import shutil
from collections.abc import Sequence
from hashlib import blake2b
from pathlib import Path

from benchmarks.measure import HERE, Run, Tree, in_turns, table

QUIZ = Path(__file__).with_name("quiz.toml")


def make_a_class(trees: Sequence[Tree], folder: Path, seed: str, students: int, rounds: int) -> None:
    # Of the kind that `make` draws by itself, since those have the stricter rules.
    own_seed = "ltg2." + blake2b(seed.encode(), digest_size=16).hexdigest()
    roster = folder / "roster.csv"

    def make(tree: Tree, engine: str, count: int, *options: str) -> Run:
        out = folder / f"exam-{trees.index(tree)}"
        if count == students:
            shutil.rmtree(out, ignore_errors=True)
        roster.write_text(
            "id,name\n" + "".join(f"s{n},Student {n}\n" for n in range(count)), encoding="utf-8"
        )
        return tree.ltigrade(
            "make", QUIZ, "--roster", roster, "--seed", own_seed, "--engine", engine, "--out", out, *options
        )

    rows = []
    for engine in ("latex", "typst") if shutil.which("pdflatex") else ("typst",):
        full = in_turns(trees, lambda tree, engine=engine: make(tree, engine, students), rounds)
        named = [(f"{tree.name}, full keys", run) for tree, run in zip(trees, full, strict=True)]
        named += [(f"{tree.name}, one late student", make(tree, engine, students + 1)) for tree in trees]
        for keys in ("brief", "none"):
            (run,) = in_turns(
                [HERE], lambda tree, e=engine, k=keys: make(tree, e, students, "--keys", k), rounds
            )
            named.append((f"{HERE.name}, `--keys {keys}`", run))
        rows += [[engine, name, *run[:3], full[-1].seconds / run.seconds] for name, run in named]
    header = ["Engine", "Run", "Seconds", "CPU seconds", "Peak MB", f"Times as fast as {trees[-1].name}"]
    table(f"Making an exam for {students} students (seed {seed})", header, rows)
