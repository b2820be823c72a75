"""The discrete transfer function of a continuous one: behind a hold, or by a substitution for s."""

from collections.abc import Mapping

from flint import fmpq

from ltigrade.algebra.forms.polynomial import Polynomial
from ltigrade.generator.draws import Draws
from ltigrade.generator.needs import Needs
from ltigrade.generator.system import DrawnSystem
from ltigrade.problems.givens.given import Given
from ltigrade.problems.models.forms import fraction_text
from ltigrade.problems.models.on_system import ANY_SYSTEM, SystemProblem
from ltigrade.problems.solutions.prose import say
from ltigrade.problems.solutions.solution import Paragraph
from ltigrade.problems.types.sampling.discretization import PERIOD
from ltigrade.problems.types.sampling.hold import HeldTransfer
from ltigrade.problems.types.sampling.substitution import SUBSTITUTIONS, PulseTransfer, SubstitutedTransfer


class PulseTransferProblem(SystemProblem):
    name = "pulse_transfer_function"
    title = "Pulse transfer function"
    takes = (
        *ANY_SYSTEM[:-1],
        PERIOD,
        Given(
            "rule",
            "choice",
            "how it is made discrete",
            "zoh",
            choices=("zoh", *SUBSTITUTIONS),
            of_system=False,
            synonyms=(("bilinear", "tustin"),),
        ),
    )
    asks = HeldTransfer
    asked: PulseTransfer
    needs = Needs(
        structures=("distinct", "distinct", "defective", "complex"),
        time="continuous",
        ports="BCD",
        plain=True,
        stable=True,
    )

    def quantity(self) -> PulseTransfer:
        return self.work[HeldTransfer if self.given.choice("rule") == "zoh" else SubstitutedTransfer]

    @classmethod
    def draw(cls, system: DrawnSystem, draws: Draws) -> Mapping[str, object]:
        period, name = (
            fmpq(1, draws.choice((2, 4, 5, 10))),
            draws.choice(("zoh", "zoh", "tustin", *SUBSTITUTIONS)),
        )
        asked: dict[str, object] = {"Ts": period, "rule": name}
        if (own := system.own_draws) is None or any(
            map(system.asked, ("model", "size", "inputs", "outputs"))
        ):
            return {**super().draw(system, draws), **asked}
        if (system.fixed("rule") or name) == "zoh":  # its key is of use in decimals
            asked["Ts"] = str(float(period))
        order = {"easy": 1, "hard": 3}.get(system.difficulty, 2)
        *poles, zero = own.shuffled(fmpq(-n) for n in range(6))[: order + 1]
        top = Polynomial.with_roots([zero] * (order > 1 and bool(zero) and own.choice((False, True))))
        return {
            "G": fraction_text([[(top.scaled(own.integer(1, 6)), Polynomial.with_roots(poles))]], False),
            **asked,
        }

    def task(self, method: str | None) -> Paragraph:
        """Poles near 1 hide in the last digits of a denominator that is multiplied out."""
        substitution = SUBSTITUTIONS.get(self.given.choice("rule"))
        text = (
            "{rule?Find the discrete transfer function {G} that {rule} gives with the sampling period $T_s$|"
            "Its input comes from a zero-order hold, and its output is sampled, both with the period $T_s$. "
            "Find the pulse transfer function {G}}.{delicate? If you round, keep enough digits that no pole "
            "moves onto or across the unit circle.}"
        )
        delicate = not self.given.parameters and any(g.denominator.degree > 1 for g in self.asked.G.entries)
        return say(text, G=self.symbol, rule=substitution and substitution.title, delicate=delicate)
