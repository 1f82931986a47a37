"""What every format is read into: rules and tests, each with its place in the file."""
