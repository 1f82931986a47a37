"""Captures and raw requests, taken apart into the buffers that Suricata inspects."""
