"""The ``rdfrog`` command: the code of the binary, run in this process."""

import signal
import sys

from . import _native


def main() -> int | None:
    # The command handles Ctrl-C itself, and must find the signal as the shell left it: ignored, or at its default.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["rdfrog", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
