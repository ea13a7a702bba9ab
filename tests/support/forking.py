"""Taktline's commands, forked from a server that has done their imports. Those take two seconds a process."""

import multiprocessing
import os
import runpy
import subprocess
import sys

from tests.support.processes import Process

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.support.preloaded"])


def fork_taktline(arguments, log, env, cwd):
    child = _CONTEXT.Process(target=_run, args=(arguments, log, env, cwd))
    child.start()
    return Process(_Forked(child))


def _run(arguments, log, env, cwd):
    from app.cli import main

    os.setpgid(0, 0)
    with open(log, "ab") as file:
        for stream in (1, 2):
            os.dup2(file.fileno(), stream)
    os.environ.clear()
    os.environ.update(env)
    os.chdir(cwd)
    sys.argv = ["taktline", *arguments]
    if arguments == ["worker"]:
        runpy.run_module("worker", run_name="__main__")  # The command would exec this.
    else:
        main()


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
