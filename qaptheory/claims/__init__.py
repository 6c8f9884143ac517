"""The engine that checks statements: expressions, checks, search, verdicts and witnesses."""
