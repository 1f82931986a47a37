"""The `.rules` files of Suricata and Snort."""
