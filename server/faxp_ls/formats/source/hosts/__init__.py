"""One query-driven reader, and a module for each language that it reads."""
