"""Section 1: the ways of writing the QAP, and the sets that they use."""

TITLE = "Reformulations"
FILES = (
    "shift_invariance",
    "permutation_sets",
    "eq_1_2",
    "l0_regularisation",
    "eq_1_4",
    "eq_1_5",
    "rank_one_constraint",
    "eq_1_7",
    "eq_1_10",
    "eq_1_13",
    "xi_compact",
)
