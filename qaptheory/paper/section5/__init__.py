"""Section 5: the algorithm EPalm."""

TITLE = "The algorithm"
FILES = ("eq_5_1", "remark_5_1", "prop_5_2", "reduced_lagrangian", "remark_5_3", "prop_5_4")
