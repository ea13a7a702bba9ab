"""What a process needs to reach the database and the broker."""

from app.queue.broker import Broker
from app.setup.settings import Settings
from app.store.changes import Changes
from app.store.database import connect
from app.store.line_changes import Lines
from app.store.queries import Queries


class Connections:
    """Holds threads and connections, so create it after any fork."""

    def __init__(self, settings: Settings) -> None:
        database_url, broker_url = settings.urls()
        self.settings, self.limits = settings, settings.limits
        self.engine = connect(database_url)
        self.changes, self.queries = Changes(self.engine), Queries(self.engine)
        self.lines = Lines(self.engine)
        self.broker = Broker(broker_url)
