"""Section 5: the algorithm EPalm."""

TITLE = "The algorithm"
FILES = {
    "eq_5_1": 6,
    "remark_5_1": 6,
    "prop_5_2": 6,
    "reduced_lagrangian": 6,
    "remark_5_3": 6,
    "prop_5_4": 6,
}
