"""Section 3: Lipschitz error bounds for the set Γ."""

TITLE = "Error bounds"
FILES = ("prop_3_2", "prop_3_3", "prop_3_4")
