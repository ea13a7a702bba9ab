"""The API and a worker's attempts inside the test's own process, on an SQLite file. No server and no broker runs."""

from unittest.mock import Mock, patch

from starlette.testclient import TestClient

from app.api.application import create_app
from app.queue.connections import Connections
from app.setup.settings import Settings
from app.store.migrating import migrate
from tests.support.service import ENDED, Service
from worker.attempt import Attempt


class Inline(Service):
    """A job is solved when a test waits for it."""

    def __init__(self, folder, **settings):
        self.database_url = f"sqlite:///{folder}/taktline.db"
        with patch("app.queue.connections.Broker"):
            self.connections = Connections(Settings(database_url=self.database_url, broker_url="redis://", **settings))
        migrate(self.connections.engine)
        self._app = create_app(self.connections)
        self._app.state.intake.prepare = self._app.state.reports.prepare = Mock()  # Few tests need a helper.
        self.http = TestClient(self._app, "http://localhost")

    def ended(self, job_id):
        while (job := self.job(job_id))["status"] not in ENDED:
            Attempt(self.connections, self.connections.changes.claim(600), lambda: False, lambda: 1).run()
        return job

    def close(self):
        for pool in (self._app.state.intake, self._app.state.reports):
            pool._threads.shutdown()
            for helper in pool._helpers:
                helper.end()
        self.connections.engine.dispose()
