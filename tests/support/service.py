"""A running Taktline, on either set-up."""

import json
import signal
from pathlib import Path

import httpx
import psutil

from tests.support.forking import fork_taktline
from tests.support.processes import Redis, environment, eventually, free_port, is_running, spawn

ENDED = ("succeeded", "failed", "cancelled")


class Service:
    """Its processes run `program`. Without one they are forked, which spares them their imports."""

    def __init__(self, folder, program, settings):
        self.folder, self._program, self.port, self.settings = folder, program, free_port(), settings
        self.url, self.log = f"http://127.0.0.1:{self.port}", folder / "taktline.log"
        key = settings.get("api_keys", "").split(",")[0]
        self.http = httpx.Client(
            base_url=self.url, timeout=90, headers={"Authorization": f"Bearer {key}"} if key else {}
        )
        self._started = []

    def launch(self, *arguments):
        arguments, where = list(map(str, arguments)), {"env": environment(**self.settings), "cwd": self.folder}
        if self._program:
            process = spawn([self._program, *arguments], self.log, **where)
        else:
            process = fork_taktline(arguments, self.log, **where)
        self._started.append(process)
        return process

    def await_ready(self):
        def ready():
            assert self.front.popen.poll() is None, self.log.read_text()
            return self.http.get("/health/ready").status_code == 200

        eventually(ready, 240, ignoring=httpx.TransportError)

    def close(self):
        self.http.close()
        for process in self._started:
            process.stop()

    def submit(self, request, **more):
        reply = self.http.post("/v1/jobs", json=request, **more)
        assert reply.status_code == 202, reply.text
        return reply.json()["id"]

    def job(self, job_id, wait=0):
        return self.http.get(f"/v1/jobs/{job_id}", params={"wait": wait}).raise_for_status().json()

    def until(self, job_id, condition, seconds=60):
        return eventually(lambda: condition(job := self.job(job_id)) and job, seconds, ignoring=httpx.HTTPError)

    def with_sequence(self, job_id, attempts=1):
        return self.until(
            job_id, lambda job: job["status"] == "running" and job["result"] and job["attempts"] == attempts
        )

    def ended(self, job_id):
        return eventually(
            lambda: (job := self.job(job_id, 30))["status"] in ENDED and job, 120, ignoring=httpx.HTTPError
        )

    def solve(self, request):
        return self.ended(self.submit(request))

    def metric(self, name):
        lines = self.http.get("/metrics").raise_for_status().text.splitlines()
        return sum(float(line.split()[-1]) for line in lines if line.startswith(name))

    def entries(self, job_id, message):
        logged = (
            json.loads(line)
            for line in self.log.read_text().splitlines()
            if line.startswith("{") and line.endswith("}")
        )
        return [entry for entry in logged if entry.get("job_id") == job_id and entry["message"].startswith(message)]

    def solver_of(self, job_id, attempt=1):
        """The pool process that has the job."""
        started = eventually(lambda: [one for one in self.entries(job_id, "Started") if one["attempt"] == attempt])
        return psutil.Process(started[-1]["pid"])


class Embedded(Service):
    """`taktline serve` with SQLite and its own broker."""

    def __init__(self, folder, program=None, **settings):
        super().__init__(folder, program, settings)
        self.database_url = f"sqlite:///{folder}/data/taktline.db"

    def start(self):
        self.front = self.launch("serve", "--port", self.port, "--data-dir", self.folder / "data")
        self.await_ready()
        return self

    def _child(self, word):
        def find():
            children = (child for child in self.front.root.children() if is_running(child))
            return next((child for child in children if word in " ".join([child.name(), *child.cmdline()[1:]])), None)

        return eventually(find, ignoring=psutil.Error)

    @property
    def worker(self):
        return self._child("-m worker")

    @property
    def broker(self):
        return self._child("valkey")

    @property
    def broker_url(self):
        return f"redis+socket://{Path((self.folder / 'data' / 'serve.lock').read_text()) / 'socket'}"

    def replace_worker(self):
        """`serve` does that itself."""

    def replace_broker(self):
        """`serve` does that itself."""


class Production(Service):
    """`migrate`, `api` and `worker` on Postgres and Redis."""

    def __init__(self, folder, postgres, program=None, **settings):
        self.postgres, self.redis = postgres, Redis(folder)
        self.database_url, self.broker_url = settings.get("database_url") or postgres.new_database(), self.redis.url
        super().__init__(
            folder, program, {"database_url": self.database_url, "broker_url": self.broker_url, **settings}
        )

    def start(self):
        assert self.launch("migrate").popen.wait(120) == 0, self.log.read_text()
        self.front = self.launch("api", "--port", self.port)
        self.replace_worker()
        self.await_ready()
        return self

    @property
    def broker(self):
        return self.redis.process.root

    def replace_worker(self):
        self.worker = self.launch("worker").root

    def replace_broker(self):
        self.redis.process.stop(signal.SIGKILL)
        self.redis.start()

    def close(self):
        super().close()
        self.redis.process.stop(signal.SIGKILL)
