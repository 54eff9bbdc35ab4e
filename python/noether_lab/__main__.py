"""The `noether` command."""

import signal
import sys

from . import _core


def main() -> None:
    """Run the command with this process's arguments, and exit with its code."""
    # Python's own handler would wait for the command to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.command(sys.argv))


if __name__ == "__main__":
    main()
