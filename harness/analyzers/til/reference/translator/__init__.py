"""From ID and LP files to DCG rules, and from those to BUP clauses."""
