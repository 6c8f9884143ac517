"""The claims. The ledger gathers ``CLAIMS`` from each module whose name starts with a section."""
