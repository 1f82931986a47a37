"""What ties a verdict to the parts of the pattern."""
