"""All that is said of a regex: its causes, its meaning and its warnings."""
