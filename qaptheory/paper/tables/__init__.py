"""An audit of Tables 1 to 4: do they agree with themselves, and with the text around them?

All figures here are the paper's, in exact rational arithmetic. No solver runs.
"""

TITLE = "The tables"
FILES = {"summaries": 6, "gaps": 6, "final_rho": 6, "infeas": 6, "best_values": 6}
