"""Of the host's zone rules and the package's, the newer ones hold."""

import pickle
import zoneinfo
from datetime import datetime, timedelta
from importlib.resources import files

import pytest

from solver.schema.zones import zone_named


@pytest.fixture
def host(tmp_path):
    """A host that takes Berlin for Tokyo."""
    (tmp_path / "Europe").mkdir()
    (tmp_path / "Europe" / "Berlin").write_bytes(files("tzdata").joinpath("zoneinfo/Asia/Tokyo").read_bytes())
    for path in ([str(tmp_path)], None):
        zoneinfo.reset_tzpath(path)
        zoneinfo.ZoneInfo.clear_cache()
        zone_named.cache_clear()
        if path:
            yield tmp_path


@pytest.mark.parametrize(("version", "hours"), [("2019a", 1), ("unknown", 1), (None, 1), ("2999a", 9)])
def test_the_newer_rules_hold(host, version, hours):
    if version:
        (host / "tzdata.zi").write_text(f"# version {version}\n")
    moment = datetime(2031, 1, 15, tzinfo=zone_named("Europe/Berlin"))
    assert pickle.loads(pickle.dumps(moment)).utcoffset() == timedelta(hours=hours)
