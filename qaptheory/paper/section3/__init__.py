"""Section 3: Lipschitz error bounds for the set Γ."""

TITLE = "Error bounds"
FILES = (
    "lemma_3_1",
    "prop_3_2",
    "prop_3_3",
    "prop_3_4",
    "remark_3_5",
    "thm_3_6",
    "remark_3_7",
    "cor_3_8",
)
