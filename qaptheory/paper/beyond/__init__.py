"""Our own results. Their proofs are in docs/beyond*.md."""

TITLE = "Beyond the paper"
FILES = (
    "sharp_constant",
    "penalty_ratio",
    "global_constant",
    "everywhere",
    "affine_hull",
    "explicit_threshold",
    "dual_threshold",
    "rank_two_limit",
    "v_tau_distance",
    "rounding_constant",
    "rank_two",
)
