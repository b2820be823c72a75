"""SymPy rewrites and spoils keys that it worked out itself, and mpmath says which are still right."""

import pytest

from benchmarks.labelled import STRUCTURES, labelled_cases
from ltigrade import check


@pytest.mark.parametrize("structure", STRUCTURES[:7])
def test_rewrites_stay_correct_and_perturbations_never_are(structure):
    cases = list(labelled_cases(3, structure, answers_each=12, structures=(structure,)))
    assert 12 < sum(case.right for case in cases) < 24
    for case in cases:
        result = check(**case.request)
        assert result.verdict in (("correct",) if case.right else ("partial", "incorrect")), case.request
