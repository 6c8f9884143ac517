"""Section 4: the penalty problems are exact."""

TITLE = "Exact penalties"
FILES = {"prop_4_1": 5, "thm_4_2": 5, "thm_4_2_least_weight": 5, "thm_4_3": 5, "v_tau": 4}
