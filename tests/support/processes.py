"""Real servers and real Taktline processes, started and ended by id."""

import contextlib
import glob
import os
import pwd
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import uuid
from pathlib import Path

import psutil
import psycopg
import pytest
import redis

TAKTLINE = str(Path(sys.executable).parent / "taktline")
STARTUP = str(Path(__file__).parent / "startup")
# The same engine without the browser's own windows. It takes a quarter less time.
HEADLESS_SHELL = "chromium-headless-shell"
QUIET_BROWSER = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


def need(found, what):
    """CI installs everything, so there a missing program is a failure."""
    if not found:
        (pytest.fail if os.environ.get("TAKTLINE_TEST_EVERYTHING") else pytest.skip)(f"{what} is not installed")
    return found


def chromium(*preferred):
    """The program that `CHROMIUM` names, or else the first that is installed."""
    names = (os.environ.get("CHROMIUM"), *preferred, "chromium", "chromium-browser", "google-chrome", HEADLESS_SHELL)
    found = filter(None, map(shutil.which, filter(None, names)))
    return need(next(found, None), "Chromium (put it on PATH, or set CHROMIUM)")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, seconds=60, ignoring=()):
    deadline, last, pause = time.monotonic() + seconds, None, 0.05
    while time.monotonic() < deadline:
        try:
            if last := condition():
                return last
        except ignoring as error:
            last = error
        time.sleep(pause)
        pause = min(0.25, 1.3 * pause)
    raise AssertionError(f"still {last!r} after {seconds} s")


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("TAKTLINE_")}
    inherited["PYTHONPATH"] = os.pathsep.join(filter(None, [STARTUP, inherited.get("PYTHONPATH")]))
    return inherited | {f"TAKTLINE_{name.upper()}": str(value) for name, value in settings.items()}


def run_taktline(*arguments, cwd=None, env=None, **settings):
    command = [TAKTLINE, *map(str, arguments)]
    return subprocess.run(
        command, env=environment(**settings) | (env or {}), cwd=cwd, capture_output=True, text=True, timeout=300
    )


def is_running(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def send(processes, number):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def spawn(command, log, **more):
    with open(log, "ab") as file:
        return Process(
            subprocess.Popen(command, stdout=file, stderr=file, stdin=subprocess.DEVNULL, process_group=0, **more)
        )


class Process:
    def __init__(self, popen):
        self.popen, self.root = popen, psutil.Process(popen.pid)

    def family(self):
        try:
            return [self.root, *self.root.children(recursive=True)]
        except psutil.NoSuchProcess:
            return []

    def kill(self):
        send(self.family(), signal.SIGKILL)
        self.popen.wait()

    def stop(self, number=signal.SIGTERM):
        family = self.family()
        send(family, signal.SIGCONT)
        self.popen.send_signal(number)
        with contextlib.suppress(subprocess.TimeoutExpired):
            self.popen.wait(20)
        send(family, signal.SIGKILL)
        self.popen.wait()


class Redis:
    def __init__(self, folder, *options):
        self._options = options
        self._program = need(shutil.which("redis-server") or shutil.which("valkey-server"), "Redis")
        self._folder, self.port = folder, free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.client = redis.Redis(port=self.port, socket_timeout=2)
        self.start()

    def start(self):
        options = ["--bind", "127.0.0.1", "--port", str(self.port), "--save", "", "--dir", str(self._folder)]
        self.process = spawn([self._program, *options, *self._options], self._folder / "redis.log")
        eventually(self.client.ping, ignoring=redis.RedisError)


class Postgres:
    def __init__(self):
        on_path = shutil.which("initdb")
        found = on_path or max(glob.glob("/usr/lib/postgresql/*/bin/initdb"), default=None)
        self._programs, self.port = Path(need(found, "Postgres")).resolve().parent, free_port()
        # Postgres refuses to run as root, and another user cannot enter pytest's folders.
        self._folder, self._user = Path(tempfile.mkdtemp(prefix="taktline-postgres-")), {}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(self._folder, nobody.pw_uid, nobody.pw_gid)
            self._user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        command = [
            self._programs / "initdb",
            "-D",
            "data",
            "-U",
            "taktline",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        ]
        subprocess.run(command, cwd=self._folder, check=True, capture_output=True, **self._user)
        self.start()

    def url(self, database):
        return f"postgresql://taktline@127.0.0.1:{self.port}/{database}"

    def start(self):
        command = [self._programs / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self.process = spawn(command, self._folder / "log", cwd=self._folder, **self._user)
        eventually(lambda: self.execute("SELECT 1"), ignoring=psycopg.OperationalError)

    def execute(self, statement):
        with psycopg.connect(self.url("postgres"), autocommit=True, connect_timeout=2) as connection:
            return connection.execute(statement).statusmessage

    def new_database(self, encoding="UTF8"):
        name = f"test_{uuid.uuid4().hex}"
        self.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING '{encoding}'")
        return self.url(name)

    def pooler(self):
        """PgBouncer in transaction mode, with fewer connections than clients. Returns its process and its port."""
        program = need(shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin"), "PgBouncer")
        port = free_port()
        settings = f"[databases]\n*=host=127.0.0.1 port={self.port} user=taktline", "[pgbouncer]", f"listen_port={port}"
        settings += "listen_addr=127.0.0.1", "unix_socket_dir=", "auth_type=any", "pool_mode=transaction"
        (self._folder / "pool.ini").write_text("\n".join([*settings, "default_pool_size=2"]))
        process = spawn([program, "pool.ini"], self._folder / "pool.log", cwd=self._folder, **self._user)
        eventually(lambda: socket.create_connection(("127.0.0.1", port)).close() is None, ignoring=OSError)
        return process, port

    def crash(self):
        """An immediate shutdown: the next start goes through recovery."""
        self.process.stop(signal.SIGQUIT)

    def remove(self):
        self.crash()
        shutil.rmtree(self._folder)
