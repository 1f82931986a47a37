"""What all kinds of rule share: checking a document, budgets and caches."""
