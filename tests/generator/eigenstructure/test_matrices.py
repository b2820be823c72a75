"""Drawn matrices have the structure that was asked for, and are fit for hand work."""

from itertools import product

import pytest
from sympy import I, Rational, ilcm, im, re

from ltigrade.generator.draws import Draws
from ltigrade.generator.eigenstructure.unimodular import is_mixed, unimodular
from ltigrade.generator.needs import STRUCTURES, Needs
from tests.generator.systems import exact, jordan_structure, systems

LEAST = {"distinct": 1, "complex": 2, "repeated": 2, "defective": 2, "nilpotent": 1, "mixed": 3}
NAMED = [(name, size) for name in STRUCTURES for size in range(LEAST[name], 7)]
FOUR_BY_FOUR = [
    *("J4(a)", "J3(a)+J1(a)", "J2(a)+J2(a)", "J2(a)+J1(a)+J1(a)", "J3(a)+J1(b)", "J2(a)+J1(a)+J1(b)"),
    *("J1(a)+J1(a)+J1(a)+J1(b)", "J2(a)+J2(b)", "J2(a)+J1(b)+J1(b)", "J1(a)+J1(a)+J1(b)+J1(b)"),
    *("J2(a)+J1(b)+J1(c)", "J1(a)+J1(a)+J1(b)+J1(c)", "J1(a)+J1(b)+J1(c)+J1(d)", "C2(p)", "C1(p)+C1(p)"),
    *("C1(p)+C1(q)", "C1(p)+J2(a)", "C1(p)+J1(a)+J1(a)", "C1(p)+J1(a)+J1(b)", "C2(-1+2i)", "J4(0)"),
]
SUPPLY = {
    **dict.fromkeys(["J1(a)+J1(b)", "J2(a)+J1(b)"], 300),
    **dict.fromkeys(["J2(a)", "C1(p)", "J3(a)", "J2(a)+J1(a)"], 100),
    **dict.fromkeys(FOUR_BY_FOUR, 30),
}


@pytest.mark.parametrize(("name", "size"), NAMED)
@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_a_named_structure_is_what_its_name_says(name, size, time):
    for system in systems(2, structure=name, size=size, time=time):
        found = jordan_structure(system.A)
        has_pair = any(im(value) for value in found)
        has_chain = any(blocks[0] > 1 for blocks in found.values())
        has_repeat = any(sum(blocks) > 1 for blocks in found.values())
        assert system.A.shape == (size, size)
        assert {
            "distinct": not has_pair and not has_repeat,
            "complex": has_pair and not has_repeat,
            "repeated": has_repeat and not has_chain,
            "defective": has_chain,
            "nilpotent": found == {0: [size]},
            "mixed": has_pair and any(not im(value) for value in found),
        }[name]


@pytest.mark.parametrize(
    ("structure", "expected"),
    [
        ("J2(-1) + J1(-1) + J1(3)", {-1: [2, 1], 3: [1]}),
        ("C2(-1+2i)", {-1 + 2 * I: [2]}),
        ("C1(j) ⊕ j_1(0)", {I: [1], 0: [1]}),
        ("C1(−1 ± 3i) + C1(-1-3*j)", {-1 + 3 * I: [1, 1]}),
        ("J1(0.9) + J1(-1/2)", {Rational(9, 10): [1], Rational(-1, 2): [1]}),
        ("C1(0.5+0.5i)", {Rational(1, 2) + I / 2: [1]}),
        ("C1(12i)", {12 * I: [1]}),
        ("J1(100) + J1(-100)", {100: [1], -100: [1]}),
        ("J3(2) + J2(2) + J1(2)", {2: [3, 2, 1]}),
    ],
)
def test_numbers_are_used_as_they_stand(structure, expected):
    for system in systems(3, structure=structure):
        assert jordan_structure(system.A) == expected


def test_letters_differ_from_each_other_and_from_the_numbers():
    for system in systems(25, structure="J2(a) + J1(a) + J1(b) + J1(-1)", eigenvalue_range=(-2, 0)):
        assert sorted(jordan_structure(system.A).values()) == [[1], [1], [2, 1]]


@pytest.mark.parametrize(("structure", "supply"), SUPPLY.items())
def test_the_supply_is_large_and_fit_for_hand_work(structure, supply):
    matrices = {system.A.rows: system.A for system in systems(2 * supply, structure=structure, wide=True)}
    assert len(matrices) >= supply
    for matrix in matrices.values():
        assert all(entry.q == 1 and abs(entry) <= 9 for entry in matrix.entries)
        assert not matrix.is_triangular()
    for matrix in list(matrices.values())[:3]:
        found = jordan_structure(matrix)
        lengths = sorted(length for blocks in found.values() for length in blocks)
        assert lengths == sorted(int(block[1]) for block in structure.replace("+2i", "").split("+"))
        A = exact(matrix)
        for value in (value for value, blocks in found.items() if len(blocks) == 1 and not im(value)):
            (vector,) = (A - value * A**0).nullspace()
            assert max(abs(vector * ilcm(*(entry.q for entry in vector)))) <= 4


def stability(system):
    worst = -1
    for value, blocks in jordan_structure(system.A).items():
        excess = re(value) ** 2 + im(value) ** 2 - 1 if system.discrete else re(value)
        worst = max(worst, -1 if excess < 0 else 0 if excess == 0 and blocks[0] == 1 else 1)
    return {-1: True, 0: "marginal", 1: False}[worst]


@pytest.mark.parametrize(
    ("stable", "time"), list(product([True, False, "marginal"], ["continuous", "discrete"]))
)
def test_stability_is_as_asked(stable, time):
    for structure in ("distinct", "complex", "J2(a) + J1(b)"):
        assert {stability(s) for s in systems(6, structure=structure, stable=stable, time=time)} == {stable}


@pytest.mark.parametrize("time", ["continuous", "discrete"])
def test_a_type_may_ask_for_every_stability(time):
    drawn = systems(20, Needs(every_stability=True), time=time)
    assert {stability(system) for system in drawn} == {True, False, "marginal"}


def test_ranges_and_the_limit_on_entries_hold():
    for system in systems(
        15, structure="mixed", eigenvalue_range=(-2, -1), frequency_range=(2, 2), max_entry=5
    ):
        assert all(-2 <= re(value) <= -1 and im(value) in (0, 2) for value in jordan_structure(system.A))
        assert max(map(abs, system.A.entries)) <= 5
    for system in systems(10, structure="distinct", time="discrete", eigenvalue_range=(0.1, 0.9)):
        assert all(0 < value < 1 for value in jordan_structure(system.A))


def test_a_triangular_matrix_is_drawn_on_request():
    for system in systems(8, structure="J2(a) + J1(b)", triangular=True):
        assert exact(system.A).is_upper
        assert sorted(jordan_structure(system.A).values()) == [[1], [2]]


def test_a_wide_range_is_used_to_its_ends():
    assert min(system.A[0, 0] for system in systems(60, size=1, eigenvalue_range=(-20, -1))) < -15


def test_harder_problems_have_larger_numbers():
    easy, medium, hard = (
        sum(abs(x) for s in systems(60, structure="distinct", size=3, difficulty=level) for x in s.A.entries)
        for level in ("easy", "medium", "hard")
    )
    assert easy < medium < hard


@pytest.mark.parametrize("size", range(1, 7))
def test_a_unimodular_matrix_has_a_small_whole_inverse(size):
    for seed in range(5):
        T = exact(unimodular(Draws(str(seed)), size))
        assert abs(T.det()) == 1
        assert max(abs(T)) <= 3
        assert max(abs(T.inv())) <= 3


def test_a_renumbered_triangular_matrix_is_not_mixed():
    assert not is_mixed([[1, 0, 1], [1, 2, 1], [0, 0, 3]])
    assert not is_mixed([[1, 1, 0], [1, 2, 0], [0, 0, 3]])
    assert is_mixed([[1, 1, 1], [1, 2, 0], [0, 0, 3]])
    assert not is_mixed([[1, 1, 1], [1, 2, 0], [0, 0, 3]], fully=True)
