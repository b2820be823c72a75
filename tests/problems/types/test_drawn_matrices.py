import pytest

from ltigrade.problems.core.registry import all_types
from ltigrade.problems.problem import problem
from ltigrade.workflows.generate import generate
from tests.problems.matrix_cases import oracle

TYPES = [name for name, kind in all_types().items() if kind.topic in ("linear algebra", "eigenstructure")]


@pytest.mark.parametrize("type_name", TYPES)
def test_drawn_answers_vary_and_their_typical_mistakes_are_told_apart(type_name):
    requests = generate(type_name, count=12, seed="vary")
    assert len({str(request["answer"]) for request in requests}) >= 4
    for request in requests[:4]:
        made = problem(type_name, request["given"])
        assert made.masked_mistakes() == []
        for slip in made.typical_mistakes():
            assert slip.code in made.check(slip.text).mistakes


@pytest.mark.parametrize("size", range(2, 7))
def test_a_matrix_drawn_for_elimination_keeps_to_small_whole_numbers(size):
    for request in generate("lu", size=size, count=3, seed="small"):
        matrices = [oracle(text) for text in (request["given"]["A"], *request["answer"].values())]
        assert all(x.is_integer and abs(x) <= 9 for matrix in matrices for x in matrix)
        assert 1 < abs(matrices[0].det()) <= 12


@pytest.mark.parametrize("difficulty", ["easy", "medium", "hard"])
def test_a_matrix_drawn_for_its_subspaces_has_dependent_rows_and_columns(difficulty):
    for request in generate("null_space", difficulty=difficulty, count=8, seed="deficient"):
        A = oracle(request["given"]["A"])
        assert 0 < A.rank() < min(A.shape)
