"""Section 2: calmness, the tool that turns an error bound into an exact penalty."""

TITLE = "Calmness"
FILES = {"lemma_2_2": 5}
