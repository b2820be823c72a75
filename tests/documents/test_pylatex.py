import shutil

import pypdfium2
from pylatex import Document, Section

import ltigrade
from ltigrade.problems.core.registry import all_types
from tests.needs import require


def compiled(document, folder):
    require(shutil.which("pdflatex"), "needs TeX")
    document.generate_pdf(str(folder / "notes"), compiler="pdflatex", clean=False)
    assert "Overfull" not in (folder / "notes.log").read_text(errors="replace")
    return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(folder / "notes.pdf")]


def test_a_problem_and_its_solution_of_every_type_compile_in_a_users_document(tmp_path):
    document = Document(page_numbers=False)  # page numbers need lastpage.sty, which a small TeX lacks
    for name in all_types():
        drawn = ltigrade.generate(name, seed="pylatex")[0]
        with document.create(Section(name)):
            document.append(drawn.to_pylatex())
            document.append(ltigrade.solve(name, drawn["given"]).to_pylatex(statement=False))
    text = "".join(compiled(document, tmp_path))
    assert text.count("Answer.") == len(all_types())
    assert text.count("Find the determinant of the transition matrix") == 1
    assert "U+" not in text


def test_a_problem_holds_no_answer_and_a_solution_holds_its_problem():
    drawn = ltigrade.generate("determinant", seed=1)[0]
    problem, solution = drawn.to_pylatex().dumps(), ltigrade.solve("determinant", drawn["given"]).to_pylatex()
    assert "Find the determinant" in problem
    assert "Answer" not in problem
    assert "Find the determinant" in solution.dumps()
    assert f"= {drawn['answer']}}}" in solution.dumps()
