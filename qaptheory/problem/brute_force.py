"""The optimum of a small instance, by trying every permutation."""

from itertools import permutations

from qaptheory.errors import InputError
from qaptheory.problem.instance import Instance

LARGEST_N = 9


def brute_force(instance: Instance) -> tuple[int | float, tuple[int, ...]]:
    """The least cost and the first permutation that has it."""
    if instance.n > LARGEST_N:
        raise InputError(
            f"brute force stops at n = {LARGEST_N}; this instance has n = {instance.n}"
        )
    return min((instance.cost(order), order) for order in permutations(range(instance.n)))
