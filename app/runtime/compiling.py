"""Gets the solvers ready before anything waits for them."""

import sys
import threading

import solver

NOTICE = "Compiling the solvers. This is needed once, and takes up to a minute."


def prepare_solvers() -> None:
    """Loading them from the cache is over before the notice is due."""
    warm_up = solver.warm_up
    notice = threading.Timer(3, lambda: print(NOTICE, file=sys.stderr))
    notice.start()
    try:
        warm_up()
    finally:
        notice.cancel()
