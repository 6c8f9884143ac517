"""Studies: a spec names the runs, the runner does them, and the store keeps one record of each."""
