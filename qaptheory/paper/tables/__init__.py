"""An audit of Tables 1 to 4: do they agree with themselves, and with the text around them?

All figures here are the paper's, in exact rational arithmetic. No solver runs.
"""

TITLE = "The tables"
FILES = ("summaries", "gaps", "final_rho", "infeas", "best_values")
