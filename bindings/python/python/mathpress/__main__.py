"""The `mathpress` command."""

import os
import signal
import sys

from mathpress import _native


def main() -> None:
    # Python would only see Ctrl-C once the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # `corpus` starts this file for each paper. With `-m`, the current folder could give it any module.
    sys.exit(_native.run(sys.executable, [os.path.abspath(__file__)], _native.__file__, sys.argv[1:]))


if __name__ == "__main__":
    main()
