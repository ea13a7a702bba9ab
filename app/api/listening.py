"""Where the API may listen."""

import errno
import ipaddress
import socket

from app.errors import SetupError
from app.setup.settings import Settings


def is_loopback(host: str) -> bool:
    try:
        return host.lower() == "localhost" or ipaddress.ip_address(host).is_loopback
    except ValueError:
        return False


def bind(settings: Settings) -> socket.socket:
    """Done first of all, so that a taken port is reported before anything starts."""
    host, port = settings.host, settings.port
    if not (settings.api_keys or settings.allow_open or is_loopback(host)):
        raise SetupError(
            f"Taktline will not listen on {host} without a key, since anyone on the network could use it. "
            "Set TAKTLINE_API_KEYS, or pass --allow-open if that is what you want."
        )
    # Naming the protocol makes asyncio turn off Nagle's algorithm, which would delay every reply by 40 ms.
    listener = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        if error.errno == errno.EADDRINUSE:
            raise SetupError(
                f"Port {port} is already in use. Stop what is using it, or choose another with --port."
            ) from None
        raise SetupError(f"Cannot listen on {host}, port {port}: {error.strerror}.") from None
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = "localhost" if host in ("0.0.0.0", "::") else f"[{host}]" if ":" in host else host
    return f"http://{host}:{port}"
