"""Eigenvectors and chains as steps, for every solution that rests on them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from ltigrade.algebra.linear.jordan import (
    Chain,
    jordan_chains,
    jordan_form,
    real_block,
    real_jordan_form,
    tidy,
)
from ltigrade.algebra.linear.matrix import Matrix
from ltigrade.algebra.linear.spectrum import Spectrum
from ltigrade.algebra.numbers.scalars import (
    ONE,
    Scalar,
    conjugate,
    imaginary_part,
    is_real,
    is_zero,
    real_part,
    same,
)
from ltigrade.notation.formula import formula
from ltigrade.notation.message import Message
from ltigrade.notation.tree import Grid, Name, Node
from ltigrade.problems.quantities.elimination.kernels import choice_blocks, kernel_blocks
from ltigrade.problems.quantities.elimination.patterns import is_jordan_form
from ltigrade.problems.solutions.prose import say, show, step
from ltigrade.problems.solutions.rounding import remembered
from ltigrade.problems.solutions.solution import Block, Paragraph, Step
from ltigrade.problems.solutions.writing import (
    combination,
    eigenvalue_letter,
    equation,
    in_lines,
    in_words,
    indexed,
    power_symbol,
)


def shifted_name(eigenvalue: Scalar, matrix: str = "A") -> Node:
    """A + 3I, for the eigenvalue -3."""
    return combination([(ONE, formula(matrix)), (-eigenvalue, Name("I"))])


def _about(title: str, matrix: Matrix, eigenvalue: Scalar, **holes: object) -> Paragraph:
    action = Message(title, **holes)
    return say("{action} for ${x} = {value}$", action=action, x=eigenvalue_letter(matrix), value=eigenvalue)


def eigenvector_step(
    matrix: Matrix, eigenvalue: Scalar, vectors: Sequence[Matrix], first: int = 0, left: bool = False
) -> Step:
    """A basis of one eigenspace, numbered on from `first`. For `left` ones, `matrix` is Aᵀ."""
    shifted, name = matrix.shifted(eigenvalue), shifted_name(eigenvalue, "transpose(A)" if left else "A")
    why = "Solve ${N}*x = 0$. Any non-zero solution will do."
    return step(
        _about("Find {n#an eigenvector|the eigenvectors}", matrix, eigenvalue, n=vectors),
        say(why, N=name),
        *kernel_blocks(shifted, name),
        *choice_blocks(shifted, vectors, first, "w" if left else "v"),
    )


def _unit_vector_step(matrix: Matrix, eigenvalue: Scalar, vectors: list[Matrix], first: int) -> Step:
    why = "A column of $A$ that is 0 off the diagonal shows an eigenvector: the unit vector of that column."
    columns = [[*map(is_zero, v.entries)].index(False) + 1 for v in vectors]
    return step(
        _about("Find {n#an eigenvector|the eigenvectors}", matrix, eigenvalue, n=vectors),
        why,
        say("{n#Column|Columns} {n} {n#gives|give}", n=columns),
        *in_lines([equation(indexed("v", n), v) for n, v in enumerate(vectors, first)], 4),
    )


def _block_size_step(matrix: Matrix, eigenvalue: Scalar, lengths: list[int]) -> Step:
    """The lengths of an eigenvalue's chains, the longest first, from the null spaces of N = A - λI."""
    shifted, name, count = matrix.shifted(eigenvalue), shifted_name(eigenvalue), len(lengths)
    shortage = (
        "With {free} there {n#is|are} only {vectors} for an eigenvalue of multiplicity {multiplicity}, "
        "so generalized eigenvectors must make up the rest."
    )
    free, vectors = in_words(count, "free variable"), in_words(count, "independent eigenvector")
    blocks: list[Block | str] = [show("N = {N}", N=name), *kernel_blocks(shifted, Name("N"))]
    blocks.append(say(shortage, free=free, n=count, vectors=vectors, multiplicity=sum(lengths)))
    if 1 < count < sum(lengths) - 1:
        blocks.append(
            "The chains may differ in length. The null space of each further power of $N$ is larger by the "
            "number of chains that are at least that long:"
        )
        for m in range(2, lengths[0] + 1):
            nullity = sum(min(m, length) for length in lengths)
            blocks.append(show("(N^{m} = {M}), (dim(ker(N^{m})) = {d})", m=m, M=shifted.power(m), d=nullity))
    found = "So there {n#is|are} {chains}, of {n#length|lengths} {n}."
    blocks.append(say(found, chains=in_words(count, "chain"), n=lengths))
    why = say("Each independent eigenvector starts one Jordan chain, so first solve ${N}*x = 0$.", N=name)
    return step(_about("Count the chains", matrix, eigenvalue), why, *blocks)


def _chain_step(matrix: Matrix, chain: Chain, first: int, earlier: list[int]) -> Step:
    """One chain, from its top down. `earlier` numbers the eigenvectors that other chains have taken."""
    eigenvalue, vectors = chain
    shifted, length = matrix.shifted(eigenvalue), len(vectors)
    others = [indexed("v", n) for n in earlier]
    if length == 1:
        text = "A chain of length 1 is an eigenvector that is independent of {others}. Go back to $N*x = 0$."
        title = _about("Add another eigenvector", matrix, eigenvalue)
        return step(title, say(text, others=others), *choice_blocks(shifted, vectors, first))
    power, shown = shifted.power(length), range(length if earlier else 2, length)
    names = [indexed("v", first + n) for n in range(length)]
    links = [
        show("{v} = N*{w} = {N}*{above} = {below}", v=v, w=w, N=shifted, above=above, below=below)
        for (v, below), (w, above) in pairwise(zip(names, vectors, strict=True))
    ]
    why = (
        "A chain of length {n} ends in a vector that $N^{n}$ takes to zero and ${lower}$ does not. "
        "Find that vector first, and the others follow from it."
    )
    ending = (
        "{v} is not zero, so the choice works: it is an eigenvector{others? that is independent of {others}}."
    )
    return step(
        _about("Build {others?another|a} chain of length {n}", matrix, eigenvalue, others=others, n=length),
        say(why, n=length, lower=power_symbol("N", length - 1)),
        *(show("N^{m} = {value}", m=m, value=shifted.power(m)) for m in shown),
        *kernel_blocks(power, power_symbol("N", length)),
        *choice_blocks(power, vectors[-1:], first + length - 1),
        "Multiply by $N$ to go down the chain:",
        *reversed(links),
        say(ending, v=names[0], others=others),
    )


def _rising_steps(matrix: Matrix, chain: Chain, first: int) -> Iterator[Step]:
    """The only chain of its eigenvalue, from the eigenvector up."""
    eigenvalue, vectors = chain
    shifted, N = matrix.shifted(eigenvalue), shifted_name(eigenvalue)
    start = eigenvector_step(matrix, eigenvalue, vectors[:1], first)
    remarks = [say("This scale keeps fractions out of the chain.")] * (
        tidy(vectors[0]) not in (vectors[0], -vectors[0])
    )
    yield Step(start.title, (*start.blocks, *remarks))
    names = [indexed("v", first + n) for n in range(len(vectors))]
    blocks: list[Block] = []
    for n, (below, above) in enumerate(pairwise(vectors), first + 1):
        lead = say("Write {v} beside ${N}$.", v=indexed("v", n - 1), N=N)
        blocks += [lead, *kernel_blocks(shifted, None, below), *choice_blocks(shifted, [above], n)]
    why = say(
        "The eigenvalue has multiplicity {n} but only one independent eigenvector, so that starts a chain of "
        "length {n}. Solve {links}.",
        n=len(vectors),
        links=[formula("{N}*{w} = {v}", N=N, w=w, v=v) for v, w in pairwise(names)],
    )
    yield step(_about("Extend the chain", matrix, eigenvalue), why, *blocks)


def _conjugate_step(matrix: Matrix, eigenvalue: Scalar, vectors: list[Matrix], first: int, twin: int) -> Step:
    written = [
        formula("{v} = conj({w}) = {value}", v=indexed("v", first + n), w=indexed("v", twin + n), value=v)
        for n, v in enumerate(vectors)
    ]
    text = (
        "$A$ is real, so conjugating the equations for {y} gives those for {x}. No new elimination is needed."
    )
    why = say(text, y=conjugate(eigenvalue), x=eigenvalue)
    return step(_about("Take conjugates", matrix, eigenvalue), why, *in_lines(written, 2))


def chain_steps(matrix: Matrix, chains: list[Chain], first: int = 0) -> Iterator[Step]:
    """All the chains of one eigenvalue, the longest first."""
    eigenvalue, lengths = chains[0].eigenvalue, [len(chain.vectors) for chain in chains]
    if max(lengths) == 1:
        vectors, units = [chain.vectors[0] for chain in chains], Matrix.identity(matrix.height).columns()
        finding = _unit_vector_step if all(v in units for v in vectors) else eigenvector_step
        yield finding(matrix, eigenvalue, vectors, first)
    elif len(chains) == 1:
        yield from _rising_steps(matrix, chains[0], first)
    else:
        starts = list(accumulate(lengths, initial=first))
        yield _block_size_step(matrix, eigenvalue, lengths)
        yield from (_chain_step(matrix, chain, starts[n], starts[:n]) for n, chain in enumerate(chains))


def ordered_chains(spectrum: Spectrum) -> list[Chain]:
    """Those of a Jordan form are printed in its own order. Drawing rests on the numeric ones as they are."""
    chains = jordan_chains(spectrum)
    if spectrum.domain.closed and is_jordan_form(spectrum.matrix):
        chains.sort(key=lambda chain: [*map(is_zero, chain.vectors[0].entries)].index(False))
    return chains


def form_step(A: Matrix, T: Name) -> Step:
    why = "Before any calculation, see whether $A$ already has the form that is sought."
    found = show("{T} = I = {I}", T=T, I=Matrix.identity(A.height)), show("J = A = {A}", A=A)
    return step("Look at the form of $A$", why, "It has, so", *found)


@remembered
def basis_steps(spectrum: Spectrum, real: bool, T: Name) -> tuple[Step, ...]:
    """From known eigenvalues to T and J with AT = TJ, both real if `real` is set and A is real."""
    matrix, chains = spectrum.matrix, ordered_chains(spectrum)
    real = real and spectrum.is_real and not all(is_real(chain.eigenvalue) for chain in chains)
    steps: list[Step] = []
    numbered: list[Scalar] = []  # the eigenvalue of each of v₁, v₂, …
    columns: list[Node] = []
    for eigenvalue, _ in spectrum.eigenvalues:
        own = [chain for chain in chains if same(chain.eigenvalue, eigenvalue)]
        vectors, first = [vector for chain in own for vector in chain.vectors], len(numbered)
        twins = [n for n, x in enumerate(numbered) if spectrum.is_real and same(x, conjugate(eigenvalue))]
        numbered += [eigenvalue] * len(vectors)
        if twins and real:
            continue
        if twins:
            steps.append(_conjugate_step(matrix, eigenvalue, vectors, first, twins[0]))
        else:
            steps += chain_steps(matrix, own, first)
        names: list[Node] = [indexed("v", first + n) for n in range(len(vectors))]
        if real and not is_real(eigenvalue):
            steps.append(_splitting_step(matrix, eigenvalue, vectors, names))
            names = [formula(part, v=name) for name in names for part in ("re({v})", "im({v})")]
        columns += names
    basis, form = real_jordan_form(chains) if real else jordan_form(chains)
    why = say(
        "The vectors become the columns of {T}. In the same order, $J$ has a 2×2 block for each complex "
        "pair{singles? and a diagonal entry for each real eigenvalue}.{defective? Along a chain, ones stand "
        "above the diagonal blocks.}"
        if real
        else "{defective?The chains become the columns of {T}, each with its eigenvector first. In the same "
        "order, each gives $J$ a block with its eigenvalue on the diagonal and ones just above.|The "
        "eigenvectors become the columns of {T}, and their eigenvalues go on the diagonal of $J$ in the same "
        "order.}",
        T=T,
        singles=any(map(is_real, numbered)),
        defective=len(chains) < matrix.height,
    )
    assembled = show("{T} = {names} = {basis}", T=T, names=Grid((tuple(columns),)), basis=basis)
    return *steps, step(say("Assemble {T} and $J$", T=T), why, assembled, show("J = {J}", J=form))


def _splitting_step(matrix: Matrix, eigenvalue: Scalar, vectors: list[Matrix], names: list[Node]) -> Step:
    block, v = real_block(eigenvalue, 1), names[0]
    a, b = formula("re({v})", v=v), formula("im({v})", v=v)
    first, second = (combination([(x, a), (y, b)]) for x, y in block.transpose().rows)
    parts = [
        show("re({v}) = {a}, im({v}) = {b}", v=name, a=vector.map(real_part), b=vector.map(imaginary_part))
        for name, vector in zip(names, vectors, strict=True)
    ]
    return step(
        _about("Split into real and imaginary parts", matrix, eigenvalue),
        "The real and imaginary parts of a complex vector serve as real columns for the whole pair.",
        *parts,
        say(
            "Those of $A*{v} = {w}$ give the columns of the pair's block:",
            v=v,
            w=combination([(eigenvalue, v)]),
        ),
        show("A*{a} = {first}, A*{b} = {second}", a=a, b=b, first=first, second=second),
    )
