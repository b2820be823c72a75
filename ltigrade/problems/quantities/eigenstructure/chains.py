"""Eigenvectors and chains as steps, for every solution that rests on them."""

from collections.abc import Sequence
from functools import lru_cache

from ltigrade.algebra.jordan import Chain, jordan_chains, jordan_form, real_jordan_form
from ltigrade.algebra.matrix import Matrix
from ltigrade.algebra.scalars import ONE, ZERO, Scalar, conjugate, imaginary_part, is_real, real_part, same
from ltigrade.algebra.spectrum import Spectrum
from ltigrade.notation.express import express
from ltigrade.notation.formula import formula
from ltigrade.notation.tree import Grid, Name, Node
from ltigrade.phrases import listed
from ltigrade.problems.quantities.elimination.kernels import choice_blocks, kernel_blocks
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.solution import Block, Display, Paragraph, Step
from ltigrade.problems.solutions.writing import (
    basis_letter,
    combination,
    counted,
    eigenvalue_letter,
    enumeration,
    equation,
    in_lines,
    indexed,
    joined,
    power_symbol,
)


def shifted_name(eigenvalue: Scalar, matrix: str = "A") -> Node:
    """A + 3I, for the eigenvalue -3."""
    return combination([(ONE, formula(matrix)), (-eigenvalue, Name("I"))])


def about(title: str, matrix: Matrix, eigenvalue: Scalar) -> Paragraph:
    return say("{title} for ${x} = {value}$", title=title, x=eigenvalue_letter(matrix), value=eigenvalue)


def eigenvector_step(
    matrix: Matrix, eigenvalue: Scalar, vectors: Sequence[Matrix], first: int = 0, left: bool = False
) -> Step:
    """A basis of one eigenspace, numbered on from `first`. For `left` ones, `matrix` is Aᵀ."""
    shifted, name = matrix.shifted(eigenvalue), shifted_name(eigenvalue, "transpose(A)" if left else "A")
    names = [indexed("w" if left else "v", first + n) for n in range(len(vectors))]
    return step(
        about("Find the eigenvectors" if len(vectors) > 1 else "Find an eigenvector", matrix, eigenvalue),
        say(
            "The eigenvectors are the non-zero solutions of ${N}*x = 0$, and their scale is ours to choose.",
            N=name,
        ),
        Display(equation(name, express(shifted))),
        *kernel_blocks(shifted),
        *choice_blocks(shifted, vectors, names),
    )


def block_size_step(matrix: Matrix, eigenvalue: Scalar, lengths: Sequence[int]) -> Step:
    """The lengths of an eigenvalue's chains, the longest first, from the null spaces of N = A - λI."""
    shifted, multiplicity = matrix.shifted(eigenvalue), sum(lengths)
    blocks: list[Block] = [
        Display(equation(Name("N"), shifted_name(eigenvalue), express(shifted))),
        *kernel_blocks(shifted),
        say(
            "With {free} there {are} only {vectors} for an eigenvalue of multiplicity {count}, "
            "so generalized eigenvectors must make up the rest.",
            free=counted(len(lengths), "free variable"),
            are="is" if len(lengths) == 1 else "are",
            vectors=counted(len(lengths), "independent eigenvector"),
            count=multiplicity,
        ),
    ]
    if len(lengths) > 1 and multiplicity - len(lengths) > 1:
        text = (
            "The chains may differ in length. The null space of each further power of $N$ is larger by the "
            "number of chains that are at least that long:"
        )
        blocks.append(say(text))
        for m in range(2, lengths[0] + 1):
            nullity = sum(min(m, length) for length in lengths)
            holes = {"N": power_symbol("N", m), "value": shifted.power(m), "nullity": nullity}
            blocks.append(show("({N} = {value}), (dim(ker({N})) = {nullity})", **holes))
    chains, plural = counted(len(lengths), "chain"), "s" * (len(lengths) > 1)
    blocks.append(say(f"So there {'are' if plural else 'is'} {chains}, of length{plural} {listed(lengths)}."))
    why = "Each independent eigenvector starts one Jordan chain, so first solve ${N}*x = 0$."
    return step(about("Count the chains", matrix, eigenvalue), say(why, N=shifted_name(eigenvalue)), *blocks)


def chain_step(matrix: Matrix, chain: Chain, first: int = 0, earlier: Sequence[Node] = ()) -> Step:
    """One chain, from its top down. `earlier` names the eigenvectors that other chains have taken."""
    shifted, length = matrix.shifted(chain.eigenvalue), len(chain.vectors)
    names = [indexed("v", first + n) for n in range(length)]
    apart = joined(" that is independent of ", enumeration(earlier)) if earlier else ""
    if length == 1:
        why = joined("A chain of length 1 is an eigenvector", apart, say(". Go back to $N*x = 0$."))
        title = about("Add another eigenvector", matrix, chain.eigenvalue)
        return step(title, why, *choice_blocks(shifted, chain.vectors, names))
    power, shown = shifted.power(length), range(length if earlier else 2, length + 1)
    blocks = [
        *(show("{N} = {value}", N=power_symbol("N", m), value=shifted.power(m)) for m in shown),
        *kernel_blocks(power),
        *choice_blocks(power, chain.vectors[-1:], names[-1:]),
        say("Multiply by $N$ to go down the chain:"),
    ]
    for n in reversed(range(length - 1)):
        above, below = chain.vectors[n + 1], chain.vectors[n]
        holes = {"v": names[n], "w": names[n + 1], "N": shifted, "above": above, "below": below}
        blocks.append(show("{v} = N*{w} = {N}*{above} = {below}", **holes))
    ending = say("${v}$ is not zero, so the choice works: it is an eigenvector", v=names[0])
    why = say(
        "A chain of length {length} ends in a vector that ${top}$ takes to zero and ${lower}$ does not. "
        "Find that vector first, and the others follow from it.",
        length=length,
        top=power_symbol("N", length),
        lower=power_symbol("N", length - 1),
    )
    title = about(
        f"Build {'another chain' if earlier else 'a chain'} of length {length}", matrix, chain.eigenvalue
    )
    return step(title, why, *blocks, joined(ending, apart, "."))


def _conjugate_step(matrix: Matrix, chains: list[Chain], first: int, twin: int) -> Step:
    vectors = [vector for chain in chains for vector in chain.vectors]
    written = [
        formula("{v} = conj({w}) = {value}", v=indexed("v", first + n), w=indexed("v", twin + n), value=v)
        for n, v in enumerate(vectors)
    ]
    why = say(
        "$A$ is real, so conjugating the equations for ${other}$ gives those for ${value}$. "
        "No new elimination is needed.",
        other=conjugate(chains[0].eigenvalue),
        value=chains[0].eigenvalue,
    )
    return step(about("Take conjugates", matrix, chains[0].eigenvalue), why, *in_lines(written, 2))


def _own_steps(matrix: Matrix, chains: list[Chain], first: int) -> list[Step]:
    """All the chains of one eigenvalue."""
    eigenvalue, lengths = chains[0].eigenvalue, [len(chain.vectors) for chain in chains]
    if max(lengths) == 1:
        return [eigenvector_step(matrix, eigenvalue, [chain.vectors[0] for chain in chains], first)]
    steps = [block_size_step(matrix, eigenvalue, lengths)]
    starts = [first + sum(lengths[:n]) for n in range(len(chains))]
    for n, chain in enumerate(chains):
        steps.append(chain_step(matrix, chain, starts[n], [indexed("v", start) for start in starts[:n]]))
    return steps


@lru_cache(maxsize=4)  # the next part of the problem takes the same steps
def basis_steps(spectrum: Spectrum, real: bool) -> tuple[Step, ...]:
    """From known eigenvalues to T and J with AT = TJ, both real if `real` is set and A is real."""
    matrix, chains = spectrum.matrix, jordan_chains(spectrum)
    real = real and spectrum.is_real and not all(is_real(chain.eigenvalue) for chain in chains)
    steps: list[Step] = []
    starts: list[tuple[Scalar, int]] = []
    columns: list[Node] = []
    count = 0
    for eigenvalue, multiplicity in spectrum.eigenvalues:
        own = [chain for chain in chains if same(chain.eigenvalue, eigenvalue)]
        twin = next(
            (n for value, n in starts if spectrum.is_real and same(value, conjugate(eigenvalue))), None
        )
        if twin is not None and real:
            continue
        names: list[Node] = [indexed("v", count + n) for n in range(multiplicity)]
        steps += (
            _own_steps(matrix, own, count) if twin is None else [_conjugate_step(matrix, own, count, twin)]
        )
        if real and not is_real(eigenvalue):
            steps.append(_splitting_step(matrix, own, names))
            names = [formula(part, v=name) for name in names for part in ("re({v})", "im({v})")]
        starts.append((eigenvalue, count))
        columns += names
        count += multiplicity
    basis, form = real_jordan_form(chains) if real else jordan_form(chains)
    letter = basis_letter(matrix)
    assembled = [
        Display(equation(letter, Grid((tuple(columns),)), express(basis))),
        show("J = {J}", J=form),
    ]
    title, why = say("Assemble ${T}$ and $J$", T=letter), say(_assembly(chains, real), T=letter)
    return *steps, step(title, why, *assembled)


def _splitting_step(matrix: Matrix, chains: list[Chain], names: list[Node]) -> Step:
    eigenvalue = chains[0].eigenvalue
    vectors = [vector for chain in chains for vector in chain.vectors]
    sigma, omega = real_part(eigenvalue), imaginary_part(eigenvalue)
    a, b = formula("re({v})", v=names[0]), formula("im({v})", v=names[0])
    parts = [
        show("re({v}) = {a}, im({v}) = {b}", v=name, a=v.map(real_part), b=v.map(imaginary_part))
        for name, v in zip(names, vectors, strict=True)
    ]
    return step(
        about("Split into real and imaginary parts", matrix, eigenvalue),
        "The real and imaginary parts of a complex vector span the same plane as the vector and its "
        "conjugate, so they serve as real columns for the whole pair of eigenvalues.",
        *parts,
        say("The real and imaginary parts of $A*{v} = {right}$ are", v=names[0],
            right=combination([(eigenvalue, names[0])])),
        show(
            "A*{a} = {first}, A*{b} = {second}",
            a=a,
            b=b,
            first=combination([(sigma, a), (-omega, b)]),
            second=combination([(omega, a), (sigma, b)]),
        ),
        say("These coefficients are the columns of the block {block}.",
            block=Matrix([[sigma, omega], [ZERO - omega, sigma]])),
    )  # fmt: skip


def _assembly(chains: list[Chain], real: bool) -> str:
    defective = any(len(chain.vectors) > 1 for chain in chains)
    if real:
        singles = " and a diagonal entry for each real eigenvalue" * any(is_real(x) for x, _ in chains)
        return (
            "The vectors become the columns of ${T}$. In the same order, $J$ has a 2×2 block for each "
            f"complex pair{singles}." + " Along a chain, ones stand above the diagonal blocks." * defective
        )
    if defective:
        return (
            "The chains become the columns of ${T}$, each with its eigenvector first. In the same order, "
            "each gives $J$ a block with its eigenvalue on the diagonal and ones just above."
        )
    return (
        "The eigenvectors become the columns of ${T}$, and their eigenvalues go on the diagonal of $J$ "
        "in the same order."
    )
