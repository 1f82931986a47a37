"""Suricata and Snort signatures. What they mean is what Suricata 7 does."""
