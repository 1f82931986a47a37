"""The `faxp` and `faxp-ls` commands."""

import os

# NumPy would start a thread, with its buffers, for each core. faxp has no use for them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
