"""The command `tvgraph`, which the package carries."""

import os
import signal
import sys

from ._library import native_file


def main() -> None:
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execv(native_file("tvgraph"), ["tvgraph", *sys.argv[1:]])


if __name__ == "__main__":
    main()
