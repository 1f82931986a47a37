"""A buffer's keywords as patterns, whose automaton weighs bytes and proves conflicts."""
