"""EPalm, the splitting solver, lower bounds and the baselines."""
