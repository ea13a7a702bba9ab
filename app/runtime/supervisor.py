"""Keeps `serve`'s child processes running, and makes sure that none outlives it."""

import contextlib
import logging
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from pathlib import Path

log = logging.getLogger(__name__)

CHECK_PERIOD = 0.2
RESTART_PAUSE = 1.0
GRACE_SECONDS = 8
# Each child's process group has one more member, which reads a pipe from `serve`. However `serve` ends, the pipe
# closes, and that member asks the group to stop and then kills it. This works where Linux's PDEATHSIG does not exist.
_TETHER = 'trap "" TERM; read _; kill -TERM 0; sleep 3; kill -KILL 0'


class Child:
    def __init__(self, name: str, command: Sequence[str | Path], environment: Mapping[str, str] | None = None) -> None:
        self.name, self._command, self._environment = name, command, environment
        self._start()

    def _start(self) -> None:
        # In a group of its own, so that Ctrl-C reaches only `serve`, which stops its parts in order.
        self._tether = subprocess.Popen(["/bin/sh", "-c", _TETHER], stdin=subprocess.PIPE, process_group=0)
        self._process = subprocess.Popen(
            self._command,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            process_group=self._tether.pid,
        )
        self._started = time.monotonic()

    def revive(self) -> None:
        if self._process.poll() is not None and time.monotonic() > self._started + RESTART_PAUSE:
            log.warning("The %s ended with status %s. Starting it again.", self.name, self._process.returncode)
            self._kill_group()
            self._start()

    def stop(self) -> None:
        self._process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(GRACE_SECONDS)
        self._kill_group()

    def _kill_group(self) -> None:
        # The tether is not reaped before this, so the group's id cannot have passed to a stranger.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._tether.pid, signal.SIGKILL)
        self._process.wait()
        self._tether.communicate()


class Supervisor(contextlib.AbstractContextManager["Supervisor"]):
    """Stops its children in the reverse of the order in which they were added."""

    def __init__(self) -> None:
        self._children: list[Child] = []
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._watch, name="taktline-supervisor", daemon=True)
        self._thread.start()

    def add(self, child: Child) -> None:
        self._children.append(child)

    def __exit__(self, *_: object) -> None:
        self._stopping.set()
        self._thread.join()
        for child in reversed(self._children):
            child.stop()

    def _watch(self) -> None:
        while not self._stopping.wait(CHECK_PERIOD):
            for child in self._children:
                try:
                    child.revive()
                except OSError:
                    log.exception("The %s could not be started.", child.name)
