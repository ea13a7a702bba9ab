"""What the server in forking.py does once for all the processes that it forks."""

import gc
import sys
from importlib import import_module

import solver
from tests.support.processes import STARTUP

sys.path.append(STARTUP)
for module in ("app.cli", "app.runtime.parts", "app.runtime.http", "worker.application", "napping"):
    import_module(module)
solver.warm_up()
gc.freeze()
