"""What the server in forking.py does once for all the processes that it forks."""

import gc
import sys
from importlib import import_module
from types import SimpleNamespace

import solver
from app.api import application
from app.api.offload import Pool
from app.api.reporting import rehearse
from app.setup.settings import Settings
from tests.support.processes import STARTUP

sys.path.append(STARTUP)
for module in ("app.cli.line", "app.runtime.parts", "app.runtime.http", "worker.application", "napping"):
    import_module(module)
solver.warm_up()
rehearse()

# The OpenAPI document is the same for every service, and takes half a second to build.
_DOCUMENT = application.create_app(SimpleNamespace(settings=Settings(), queries=None)).openapi()
application.add_request_schemas = lambda app: setattr(app, "openapi", lambda: _DOCUMENT)
# Helpers take two seconds each to start, so these services start one only when a request needs it.
Pool.prepare = lambda pool, function: None
gc.freeze()
