"""Runs the API until a signal ends it."""

import atexit
import contextlib
import gc
import signal
import socket
import threading
from collections.abc import Iterator
from types import FrameType

import uvicorn

from app.api.application import create_app
from app.api.listening import address_of
from app.api.reporting import rehearse
from app.queue.broker import log_warnings
from app.queue.connections import Connections
from app.setup.settings import Settings
from app.store.migrating import require_migrated
from solver.buffer.choosing import compile_kernels

ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def _rehearse() -> None:
    """What reports and buffers need is loaded, or compiled, while requests are answered."""
    from numba.core.compiler_lock import global_compiler_lock

    # A process that ends while this thread is inside the compiler can crash, so it waits for the kernel at hand.
    atexit.register(global_compiler_lock.acquire)
    rehearse()
    compile_kernels()


class _Server(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """uvicorn would raise the signal again afterwards, before `serve` has stopped its other parts."""
        for number in ENDING_SIGNALS:
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self.handle_exit)
        yield

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        state = self.config.app.state  # type: ignore[union-attr]
        state.watcher.closing = state.followers.watcher.closing = True
        self.should_exit = True

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        # A full collection over every imported module would pause all requests for a tenth of a second.
        gc.freeze()
        threading.Thread(target=_rehearse, name="taktline-rehearsal", daemon=True).start()
        for address in map(address_of, sockets or []):
            print(
                f"Taktline is running. Press Ctrl-C to stop it.\n  Page: {address}/\n  API:  {address}/docs", flush=True
            )


def serve_http(settings: Settings, listener: socket.socket) -> None:
    connections = Connections(settings)
    log_warnings(settings.urls()[1])
    require_migrated(connections.engine)
    config = uvicorn.Config(
        create_app(connections), log_config=None, access_log=False, timeout_graceful_shutdown=3, timeout_keep_alive=30
    )
    _Server(config).run([listener])
    connections.engine.dispose()
