"""Rules and tests to results. Nothing here knows of wording or of the protocol."""
