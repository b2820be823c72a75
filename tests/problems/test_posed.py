import gc
import weakref

from ltigrade.problems.problem import Problem


def test_a_dropped_problem_is_freed_without_a_collection():
    gc.disable()
    try:
        posed = Problem("expm", {"A": "[0 1; -2 -3]"})
        assert posed.check("[e^-t, 0; 0, 1]").score < 1
        quantity = weakref.ref(posed.instances[0].quantity)
        del posed
        assert quantity() is None
    finally:
        gc.enable()
