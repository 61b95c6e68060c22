"""The `duckclique` command."""

import gc
import os
import sys
from collections.abc import Sequence

from .commands import run_command
from .messages import describe_error
from .options import parse_options
from .stopping import Stopped, die_of, stop_signals_raise
from .without_pandas import hide_pandas

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status. Without `argv`, the process is the command's own."""
    options = parse_options(argv)
    if argv is None and not options.scheduler:  # Dask compares the client's packages with the workers'
        hide_pandas()
        gc.freeze()  # or the collector walks all that was imported, as the command runs and again at exit
    try:
        with stop_signals_raise():
            run_command(options)
    except Stopped as stopped:
        return die_of(stopped.signal)
    except BrokenPipeError:
        # The reader has all that it wants. Python would still complain when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except Exception as error:
        print(f"duckclique: {describe_error(error, options.command == 'sql')}", file=sys.stderr)
        return 1
    return 0
