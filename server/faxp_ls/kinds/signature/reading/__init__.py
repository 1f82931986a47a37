"""Reading a rule: its header and options, and what its engine would refuse to load."""
