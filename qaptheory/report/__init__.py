"""Figures, tables and the HTML report, all drawn from records and ledger rows."""
