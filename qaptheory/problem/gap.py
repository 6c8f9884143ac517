"""The relative gap of the paper's tables, with the sign that the tables print."""


def gap_percent(value: float, best: float) -> float | None:
    """100 (value - best) / |best|. For best = 0 it is 0 if the value is 0 too, else undefined."""
    if best == 0:
        return 0.0 if value == 0 else None
    return 100 * (value - best) / abs(best)
