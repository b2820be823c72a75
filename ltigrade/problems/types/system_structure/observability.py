"""The observability matrix, its rank, and the verdict."""

from typing import ClassVar

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import OUTPUT_MATRIX, STATE_MATRIX
from ltigrade.problems.quantities.structure.duality import OUTPUT
from ltigrade.problems.quantities.structure.hidden_modes import UnobservableModes
from ltigrade.problems.quantities.structure.rank_test import ObservabilityMatrix, ObservabilityRank
from ltigrade.problems.types.system_structure.full_rank import FullRankProblem, HasFullRank


class Observable(HasFullRank):
    side, source, modes = OUTPUT, ObservabilityRank, UnobservableModes


class ObservabilityProblem(FullRankProblem):
    name = "observability"
    title = "Observability"
    side = OUTPUT
    takes = (STATE_MATRIX, OUTPUT_MATRIX, TIME)
    asks: ClassVar = {"matrix": ObservabilityMatrix, "rank": ObservabilityRank, "observable": Observable}
    needs = Needs(sizes=(3,), smallest=2, ports="C", hidden="maybe")
