"""The `shoal` command of the Python package: hands over to the program that the package carries.

It stands outside the package, whose import would take time and could bind this process to one core.
"""

import os
import signal
import sys


def main() -> None:
    # Python ignores this signal, and the program would inherit that.
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    package = os.path.join(os.path.dirname(__file__), "shoal")
    os.environ["SHOAL_TABLE_READER"] = f"{sys.executable}\n{os.path.join(package, '_tables.py')}"
    os.execv(os.path.join(package, "bin", "shoal"), ["shoal", *sys.argv[1:]])
