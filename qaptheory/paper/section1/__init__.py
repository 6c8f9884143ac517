"""Section 1: the ways of writing the QAP, and the sets that they use."""

TITLE = "Reformulations"
FILES = {
    "shift_invariance": 2,
    "permutation_sets": 2,
    "eq_1_2": 2,
    "l0_regularisation": 2,
    "eq_1_4": 2,
    "eq_1_5": 2,
    "rank_one_constraint": 2,
    "eq_1_7": 2,
    "eq_1_10": 2,
    "eq_1_13": 2,
    "xi_compact": 5,
}
