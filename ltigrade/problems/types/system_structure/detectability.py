"""Whether every unobservable mode decays."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.givens.given import TIME
from ltigrade.problems.models.on_system import OUTPUT_MATRIX, STATE_MATRIX
from ltigrade.problems.quantities.structure.duality import OUTPUT
from ltigrade.problems.quantities.structure.hidden_modes import UnobservableModes
from ltigrade.problems.quantities.structure.rank_test import ObservabilityRank
from ltigrade.problems.types.system_structure.hidden_decay import HiddenDecay, HiddenDecayProblem


class Detectable(HiddenDecay):
    side, source, rank = OUTPUT, UnobservableModes, ObservabilityRank


class DetectabilityProblem(HiddenDecayProblem):
    name = "detectability"
    title = "Detectability"
    takes = (STATE_MATRIX, OUTPUT_MATRIX, TIME)
    asks = Detectable
    needs = Needs(sizes=(3,), smallest=2, ports="C", hidden="decisive")
