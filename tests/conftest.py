import contextlib
import gc
import signal

import pytest
from hypothesis import HealthCheck, settings

import solver
from tests.support.inline import Inline
from tests.support.processes import TAKTLINE, Postgres
from tests.support.service import Embedded, Production

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

gc.set_threshold(50_000, 20, 100)
# A shell's background job ignores Ctrl-C, and the programs that the tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

SETUPS = ["embedded", "postgres"]
# These go first, or the last core would wait for them.
LONGEST = ("test_schemathesis", "test_ctrl_c", "test_submit_goes_on")
SERVER_FIXTURES = {"service", "laptop", "start", "postgres", "database_url"}


def pytest_sessionstart(session):
    """Fills the cache once, instead of in every process at the same time."""
    if not hasattr(session.config, "workerinput"):
        solver.warm_up()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The tests of a shared service run in one process, so that it is started once."""
    items.sort(key=lambda item: not item.name.startswith(LONGEST))
    for item in items:
        if SERVER_FIXTURES.intersection(item.fixturenames):
            item.add_marker("slow")
        if "service" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group(item.callspec.params["service"]))
        elif "laptop" in item.fixturenames:
            item.add_marker(pytest.mark.xdist_group("laptop"))


@pytest.fixture(scope="session")
def postgres():
    server = Postgres()
    yield server
    server.remove()


@contextlib.contextmanager
def _running(request, setup, folder, **options):
    if setup == "embedded":
        service = Embedded(folder, **options)
    else:
        service = Production(folder, request.getfixturevalue("postgres"), **options)
    with contextlib.closing(service):
        yield service.start()


@pytest.fixture(scope="session", params=SETUPS)
def service(request, tmp_path_factory):
    """Shared by many tests, so leave no job running."""
    with _running(request, request.param, tmp_path_factory.mktemp("service"), program=TAKTLINE) as running:
        yield running


@pytest.fixture(scope="session")
def laptop(request, tmp_path_factory):
    """A shared service for what does not depend on the database or the broker."""
    with _running(request, "embedded", tmp_path_factory.mktemp("laptop")) as running:
        yield running


@pytest.fixture(scope="session")
def inline(tmp_path_factory):
    """A shared service that needs no server, so its tests are quick ones."""
    with contextlib.closing(Inline(tmp_path_factory.mktemp("inline"))) as service:
        yield service


@pytest.fixture(params=SETUPS)
def setup(request):
    return request.param


@pytest.fixture
def start(request, tmp_path):
    """Starts a service of the test's own."""
    with contextlib.ExitStack() as stack:
        yield lambda setup, **options: stack.enter_context(_running(request, setup, tmp_path, **options))


@pytest.fixture
def database_url(request, setup, tmp_path):
    return (
        f"sqlite:///{tmp_path}/taktline.db"
        if setup == "embedded"
        else request.getfixturevalue("postgres").new_database()
    )
