"""Help with writing a rule: changes that might mend it, and strings to test it with."""
