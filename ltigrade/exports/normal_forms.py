"""One answer out of the many that are right, chosen by a rule that a student can follow."""

from collections.abc import Iterable
from functools import cmp_to_key

from ltigrade.algebra.jordan import Chain, chains_of
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import Scalar, imaginary_part, is_zero, reciprocal, sign
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.exports.blanks import NotExportable


def compare_descending(first: Scalar, second: Scalar) -> int:
    """By real part and then by imaginary part. Ties are exact, which those of floats would not be."""
    return sign(second - first) or sign(imaginary_part(second - first))


def descending(numbers: Iterable[Scalar]) -> list[Scalar]:
    return sorted(numbers, key=cmp_to_key(compare_descending))


def echelon_basis(basis: list[Matrix]) -> list[Matrix]:
    """The basis of the same space whose vectors, as rows, are in reduced row echelon form."""
    return Matrix.beside(basis).transpose().echelon()[0].transpose().columns() if basis else []


def normal_chains(spectrum: Spectrum, eigenvalue: Scalar) -> list[Chain]:
    """An eigenvalue's chains: an echelon basis of eigenvectors, or else its only chain in normal form."""
    chains = chains_of(spectrum.matrix, eigenvalue, spectrum.multiplicity(eigenvalue))
    if len(chains[0].vectors) == 1:
        return [Chain(eigenvalue, [v]) for v in echelon_basis([chain.vectors[0] for chain in chains])]
    if len(chains) > 1:
        raise NotExportable("a defective eigenvalue has several blocks, so no short rule fixes its chains")
    return [Chain(eigenvalue, _normal_chain(chains[0].vectors))]


def _normal_chain(vectors: list[Matrix]) -> list[Matrix]:
    """The eigenvector gets a leading 1, and the later vectors a 0 in that place."""
    place, leading = next((at, x) for at, x in enumerate(vectors[0].entries) if not is_zero(x))
    chain = [vector * reciprocal(leading) for vector in vectors]
    for shift in range(1, len(chain)):
        # A chain stays one when a multiple of itself, moved along, is taken from it.
        excess = chain[shift].entries[place]
        chain[shift:] = [v - earlier * excess for v, earlier in zip(chain[shift:], chain, strict=False)]
    return chain
