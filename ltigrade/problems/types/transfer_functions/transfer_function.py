"""The transfer function."""

from ltigrade.generator.needs import Needs
from ltigrade.problems.models.on_system import ANY_SYSTEM, SystemProblem
from ltigrade.problems.quantities.transforms.transfer import Transfer
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph


class TransferFunctionProblem(SystemProblem):
    name = "transfer_function"
    title = "Transfer function"
    takes = ANY_SYSTEM
    asks = Transfer
    needs = Needs(ports="BCD")

    def task(self, method: str | None) -> Paragraph:
        text = "Find the transfer {entries#function|matrix} {H} from $u$ to $y${by_G?, in lowest terms}."
        return say(text, entries=self.work[Transfer].value.entries, H=self.symbol, by_G=self.given.has("G"))
