"""The controllability matrix, its rank, and the verdict."""

from typing import ClassVar

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import INPUT_MATRIX, STATE_MATRIX
from ltigrade.problems.quantities.structure.duality import INPUT
from ltigrade.problems.quantities.structure.hidden_modes import UncontrollableModes
from ltigrade.problems.quantities.structure.rank_test import ControllabilityMatrix, ControllabilityRank
from ltigrade.problems.types.system_structure.full_rank import FullRankProblem, HasFullRank


class Controllable(HasFullRank):
    side, source, modes = INPUT, ControllabilityRank, UncontrollableModes


class ControllabilityProblem(FullRankProblem):
    name = "controllability"
    title = "Controllability"
    side = INPUT
    takes = (STATE_MATRIX, INPUT_MATRIX, TIME)
    asks: ClassVar = {
        "matrix": ControllabilityMatrix,
        "rank": ControllabilityRank,
        "controllable": Controllable,
    }
    needs = Needs(sizes=(3,), smallest=2, ports="B", hidden="maybe")
