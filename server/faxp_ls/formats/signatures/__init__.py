"""Suricata and Snort rules. What they mean is what Suricata 7 does."""
