"""The flavor of Python's `re`, as the interpreter that runs faxp has it."""
