"""Results to words: a `report` of typed rows, which `markdown`, `terminal` and `panel` lay out."""
