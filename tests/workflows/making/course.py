from ltigrade.exams.store import load_exam
from ltigrade.workflows.making.make import make
from tests.exams.banks import bank_text


class Course:
    """A bank, a roster and the folder that exams are made in."""

    def __init__(self, folder):
        self.bank, self.roster, self.out = folder / "quiz.toml", folder / "roster.csv", folder / "exam"
        self.write_bank()
        self.enrol("007", "b", "c")

    def write_bank(self, problem="size = 2", part="points = 2"):
        self.bank.write_text(bank_text(problem, "eigenvalues", part), encoding="utf-8")

    def enrol(self, *ids):
        self.roster.write_text("id,name\n" + "".join(f"{i},Name {i}\n" for i in ids), encoding="utf-8")

    def make(self, **options):
        return make(self.bank, **{"roster": self.roster, "out": self.out, "engine": "none"} | options)

    def givens(self):
        return {variant.id: variant.questions[0].parts[0].given for variant in load_exam(self.out).variants}

    def files(self):
        return {path: path.read_bytes() for path in self.out.rglob("*") if path.is_file()}
