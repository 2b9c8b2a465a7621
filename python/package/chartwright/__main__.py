"""The `chartwright` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command on this process's arguments, and give its exit status."""
    # Ctrl-C ends a command without a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(["chartwright", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
