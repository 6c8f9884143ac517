"""Section 4: the penalty problems are exact."""

TITLE = "Exact penalties"
FILES = ("prop_4_1", "thm_4_2", "thm_4_2_least_weight", "thm_4_3", "v_tau")
