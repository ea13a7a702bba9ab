"""Taktline's commands, forked from a server that has done their imports. Those take two seconds a process."""

import multiprocessing
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.processes import Process, environment

_NAME = Path("/proc/self/comm")  # How a test finds a worker that has no command line of its own.
_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.support.preloaded"])


def fork_taktline(arguments, log, env, cwd):
    child = _CONTEXT.Process(target=_run, args=(arguments, (log, log), env, cwd))
    child.start()
    return Process(_Forked(child))


def run_forked(*arguments, cwd=None, **settings):
    """As `run_taktline`, for a test that runs many commands."""
    with tempfile.TemporaryDirectory() as folder:
        outputs, arguments = (Path(folder, "out"), Path(folder, "errors")), list(map(str, arguments))
        child = _CONTEXT.Process(target=_run, args=(arguments, outputs, environment(**settings), cwd or folder))
        child.start()
        return subprocess.CompletedProcess(arguments, _Forked(child).wait(300), *(one.read_text() for one in outputs))


def _run(arguments, outputs, env, cwd):
    from app.cli import main

    os.setpgid(0, 0)
    for stream, path in enumerate(outputs, 1):
        with open(path, "ab") as file:
            os.dup2(file.fileno(), stream)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    sys.argv = ["taktline", *arguments]
    if arguments == ["worker"]:
        runpy.run_module("worker", run_name="__main__")  # The command would exec this.
    else:
        subprocess.Popen = _PopenForkingOneWorker
        main()


class _PopenForkingOneWorker(subprocess.Popen):
    """`serve` gets its first worker by a fork too. Later it has threads, so any replacement is a new interpreter."""

    forked = False

    def __init__(self, command, **options):
        if list(command[-2:]) == ["-m", "worker"] and _NAME.exists() and not self.forked:
            type(self).forked = True
            options["preexec_fn"] = lambda: _become_worker(options["env"])
        super().__init__(command, **options)


def _become_worker(env):
    """Never returns. Closing the inherited files is what tells `Popen` that the program has started."""
    _NAME.write_text("-m worker")
    nothing = os.open(os.devnull, os.O_RDONLY)
    for inherited in map(int, os.listdir("/proc/self/fd")):
        if inherited > 2:
            os.dup2(nothing, inherited)  # Their Python objects live on, so the numbers must stay taken.
    os.environ.update(env)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    try:
        runpy.run_module("worker", run_name="__main__")
    except SystemExit as end:
        os._exit(bool(end.code))


class _Forked:
    """As much of `subprocess.Popen` as the tests use."""

    def __init__(self, child):
        self._child, self.pid = child, child.pid

    def poll(self):
        return self._child.exitcode

    def wait(self, timeout=None):
        self._child.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("taktline", timeout)
        return self.poll()

    def send_signal(self, number):
        if self.poll() is None:
            os.kill(self.pid, number)
