"""What the server in forking.py does once for all the processes that it forks."""

import gc
from importlib import import_module

import solver

for module in ("app.cli", "app.runtime.parts", "app.runtime.http", "worker.application", "tests.support.forking"):
    import_module(module)
solver.warm_up()
gc.freeze()
