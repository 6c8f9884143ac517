"""The mathematics: a file for each statement of the paper, and for each of our own.

Each section's package has a ``TITLE``, and lists its statements' ``FILES`` in the paper's order,
each with its lesson. Every ``Claim`` at the top level of those files is a row of the ledger.
"""

SECTIONS = ("section1", "section2", "section3", "section4", "section5", "tables", "beyond")
