"""The `faxp` command."""

import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from faxp_ls.cli.start_up import starting_up

_INTERRUPTED = 130
_PIPE_CLOSED = 141
_OF_WRITING = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EBADF)


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the `faxp` command that the arguments name, and returns its exit status."""
    with starting_up():
        from faxp_ls.cli.arguments import parsed
        from faxp_ls.cli.console import complain

        options = parsed(sys.argv[1:] if arguments is None else arguments)
        # Neither command waits for the imports of the other.
        command = import_module(f"faxp_ls.cli.{options.command}")
    if sys.stdout is None:
        return complain("the output cannot be written: standard output is closed")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = command.run(options)
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        _discard_output()
        return _PIPE_CLOSED
    except OSError as error:
        if error.errno not in _OF_WRITING:
            raise
        _discard_output()
        return complain(f"the output cannot be written: {error.strerror}")
    gc.freeze()  # Python would otherwise go through all that is left, as it exits.
    return status


def _discard_output() -> None:
    """Python would report a failed write again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
