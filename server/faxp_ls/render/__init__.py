"""Results to words. `report` says it once; `markdown` and `terminal` lay it out."""
