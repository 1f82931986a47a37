"""Why a rule does not fire: the keyword that fails, and by how much."""
