"""What `serve`, `api`, `worker` and `migrate` do."""

import contextlib
import os
import signal
import socket
import sys

from app.api.listening import bind
from app.errors import SetupError
from app.runtime.embedded import embedded_broker, exclusive_use
from app.runtime.supervisor import Child, Supervisor
from app.setup.logs import configure_logging
from app.setup.settings import Settings
from app.store.database import cause_of, connect, embedded_url
from app.store.migrating import migrate
from app.store.outages import UNAVAILABLE
from app.store.queries import Queries
from solver.interpreter import module_command, module_environment


def migrate_database(settings: Settings) -> str:
    """Returns the database's URL."""
    if not settings.database_url:
        with contextlib.suppress(OSError):
            settings.data_dir.mkdir(mode=0o700, parents=True, exist_ok=True)
    url = settings.database_url or embedded_url(settings.data_dir)
    engine = connect(url)
    migrate(engine)
    engine.dispose()
    return url


def run_everything(settings: Settings) -> None:
    configure_logging(settings.log_level)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with bind(settings) as listener, exclusive_use(settings.data_dir) as private, Supervisor() as supervisor:
        database_url, broker_url = migrate_database(settings), settings.broker_url
        if not broker_url:
            command, broker_url = embedded_broker(private)
            supervisor.add(Child("broker", command))
        environment = module_environment(TAKTLINE_DATABASE_URL=database_url, TAKTLINE_BROKER_URL=broker_url)
        supervisor.add(Child("worker", module_command("worker"), environment))

        from app.runtime.http import serve_http  # Late, so that it loads while the worker does.

        serve_http(settings.model_copy(update={"database_url": database_url, "broker_url": broker_url}), listener)


def run_api(settings: Settings) -> None:
    from app.runtime.http import serve_http

    configure_logging(settings.log_level)
    settings.urls()
    with bind(settings) as listener:
        serve_http(settings, listener)


def become_worker(settings: Settings) -> None:
    """By `exec` and not by import: `worker` depends on `app`, and not the other way round."""
    settings.urls()
    os.execve(sys.executable, module_command("worker"), module_environment())


def check_worker(settings: Settings) -> None:
    try:
        alive = Queries(connect(settings.urls()[0])).live_workers(socket.gethostname())
    except UNAVAILABLE as error:
        raise SetupError(f"The database is away: {cause_of(error)}") from None
    if not alive:
        raise SetupError("No worker on this host has reported in the last few seconds.")
    if all(alive):
        raise SetupError(alive[0])
