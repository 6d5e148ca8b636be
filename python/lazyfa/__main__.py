"""The `lazyfa` command."""

import signal
import sys

from . import _native


def main() -> int:
    # The command handles signals itself, and expects to find them as a new process has them.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if hasattr(signal, "SIGXFSZ"):
        signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    return _native.command(["lazyfa", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
