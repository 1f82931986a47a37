"""The flavor of ECMAScript 2024, with its Annex B."""
