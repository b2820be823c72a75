"""Whether every uncontrollable mode decays."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import INPUT_MATRIX, STATE_MATRIX
from ltigrade.problems.quantities.structure.duality import INPUT
from ltigrade.problems.quantities.structure.hidden_modes import UncontrollableModes
from ltigrade.problems.quantities.structure.rank_test import ControllabilityRank
from ltigrade.problems.types.system_structure.hidden_decay import HiddenDecay, HiddenDecayProblem


class Stabilizable(HiddenDecay):
    side, source, rank = INPUT, UncontrollableModes, ControllabilityRank


class StabilizabilityProblem(HiddenDecayProblem):
    name = "stabilizability"
    title = "Stabilizability"
    takes = (STATE_MATRIX, INPUT_MATRIX, TIME)
    asks = Stabilizable
    needs = Needs(sizes=(3,), smallest=2, ports="B", hidden="decisive")
