"""The kinds of rule. Each folder implements `protocol.RuleKind`."""
