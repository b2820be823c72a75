"""The one choice of eigenvectors and chains that blanks ask for."""

from ltigrade.algebra.linear.jordan import Chain, chains_of
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import Scalar, is_zero, reciprocal
from ltigrade.problems.core.canonical import NotExportable, echelon_basis

LEADING_ONE = "Scale each eigenvector so that its first non-zero entry is 1."
CHAIN_ZEROS = "In a chain, each later vector has a 0 in the place of that 1."


def canonical_chains(spectrum: Spectrum, eigenvalue: Scalar) -> list[Chain]:
    """An eigenvalue's chains: an echelon basis of eigenvectors, or else its only chain by the two rules."""
    chains = chains_of(spectrum.matrix, eigenvalue, spectrum.multiplicity(eigenvalue))
    if len(chains[0].vectors) == 1:
        return [Chain(eigenvalue, [v]) for v in echelon_basis([chain.vectors[0] for chain in chains])]
    if len(chains) > 1:
        raise NotExportable("a defective eigenvalue has several blocks, so no short rule fixes its chains")
    place, leading = next((at, x) for at, x in enumerate(chains[0].vectors[0].entries) if not is_zero(x))
    chain = [vector * reciprocal(leading) for vector in chains[0].vectors]
    for shift in range(1, len(chain)):
        # A chain stays one when a multiple of itself, moved along, is taken from it.
        excess = chain[shift].entries[place]
        chain[shift:] = [v - earlier * excess for v, earlier in zip(chain[shift:], chain, strict=False)]
    return [Chain(eigenvalue, chain)]
