"""Python runs this in every process that the tests start. It spares the processor, which all tests share."""

import atexit
import gc
import sys

gc.set_threshold(50_000, 20, 100)
atexit.register(gc.freeze)  # Or the last collections walk every module.
if sys.orig_argv[-2:] == ["-m", "worker"]:
    import napping  # noqa: F401
