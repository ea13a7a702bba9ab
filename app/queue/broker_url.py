"""A Redis URL as Redis clients write it, turned into what Celery takes."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from app.errors import SetupError


def _flag(text: str) -> bool:
    return bool(("0", "false", "no", "1", "true", "yes").index(text.lower()) > 2)


def _seconds(text: str) -> float:
    if not 0 < (seconds := float(text)) < 1e6:
        raise ValueError
    return seconds


# Celery takes these only as options of its transport.
_OF_THE_TRANSPORT: dict[str, Callable[[str], Any]] = {
    "socket_timeout": _seconds,
    "socket_connect_timeout": _seconds,
    "socket_keepalive": _flag,
    "retry_on_timeout": _flag,
    "health_check_interval": int,
    "max_connections": int,
    "client_name": str,
    "global_keyprefix": str,
}
_KEPT = {"credential_provider", "connect_timeout", "heartbeat"}
_VERIFYING = {"required", "optional", "none"}
UNVERIFIED = (
    "TAKTLINE_BROKER_URL does not say whether to verify the broker's certificate, so it may not be. "
    "Add ?ssl_cert_reqs=required&ssl_ca_certs=FILE, or ssl_cert_reqs=none to do without."
)


@dataclass(frozen=True)
class BrokerUrl:
    url: str
    options: dict[str, Any]
    warnings: list[str]


def read_broker_url(url: str) -> BrokerUrl:
    address, _, query = url.partition("?")
    options, kept, is_socket = {}, {}, url.startswith("redis+socket")
    for name, value in parse_qsl(query):
        try:
            if name in _OF_THE_TRANSPORT:
                options[name] = _OF_THE_TRANSPORT[name](value)
            elif name in ("db", "virtual_host") and is_socket:
                kept["virtual_host"] = str(int(value))
            elif name == "db":
                address = f"{urlsplit(address).scheme}://{urlsplit(address).netloc}/{int(value)}"
            elif name in _KEPT or name.startswith("ssl") or is_socket:
                kept[name] = value
            else:
                known = ", ".join(["db", "ssl_…", *_OF_THE_TRANSPORT])
                raise SetupError(f"TAKTLINE_BROKER_URL has the unknown option {name!r}. It takes {known}.")
        except ValueError:
            raise SetupError(f"The option {name} in TAKTLINE_BROKER_URL cannot be {value!r}.") from None
    says = kept.get("ssl_cert_reqs", "").lower().removeprefix("cert_") in _VERIFYING
    warnings = [UNVERIFIED] * (url.startswith("rediss://") and not says)
    return BrokerUrl(address + f"?{urlencode(kept)}" * bool(kept), options, warnings)
