"""The `infimum` command."""

import os
import signal
import sys

from ._native import run_command


def main() -> int:
    """Runs the command in a process that is set up as the native binary's is."""
    # Python's handler only makes a note for later, which nothing would look at.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A file that the command opens must not take the place of a closed standard stream.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    return run_command(sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
