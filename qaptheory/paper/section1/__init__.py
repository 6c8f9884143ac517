"""Section 1: the ways of writing the QAP, and the sets that they use."""

TITLE = "Reformulations"
FILES = ("eq_1_2", "eq_1_10", "eq_1_13")
