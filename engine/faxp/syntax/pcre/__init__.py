"""The flavor of PCRE2 10.47, with LF as its newline. A text rule is in UTF mode."""
