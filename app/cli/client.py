"""An HTTP client that outlasts a restart of the service."""

import re
import time
from typing import Any

import httpx

from app.api.listening import is_loopback
from app.cli.columns import print_columns
from app.errors import ConflictError, InvalidInputError, NotFoundError, SetupError

TRY_AGAIN = (502, 503, 504)


class QueueFullError(Exception):
    pass


class Client:
    def __init__(self, url: str, key: str | None, patience: float, user: str | None = None) -> None:
        if not url.startswith(("http://", "https://")):
            raise InvalidInputError.at((), f"--url must start with http:// or https://, and is {url}.")
        try:
            headers = {b"Authorization": f"Bearer {key.strip()}".encode()} if key else {}
            if user:
                headers[b"Taktline-User"] = " ".join(user.split()).encode(errors="replace")
            # A proxy's loopback is not this machine's.
            direct = httpx.HTTPTransport() if is_loopback(httpx.URL(url).host) else None
            timeout = httpx.Timeout(90, connect=5)
            self._http = httpx.Client(base_url=url, headers=headers, timeout=timeout, transport=direct)
        except httpx.InvalidURL as error:
            raise InvalidInputError.at((), f"--url is not a valid address: {error}.") from None
        self._url, self._patience = url, patience

    def submit(self, body: bytes, key: str) -> dict[str, Any]:
        return self._job(self._post("/v1/jobs", body, key))

    def replan(self, job_id: str, body: bytes, key: str) -> dict[str, Any]:
        return self._job(self._post(f"/v1/jobs/{job_id}/replan", body, key), (404, 409, 413))

    def schedule(self, job_id: str, form: str) -> bytes:
        return self._get(f"/v1/jobs/{job_id}/schedule?format={form}").content

    def request(self, job_id: str) -> dict[str, Any]:
        return dict(self._get(f"/v1/jobs/{job_id}/request").json())

    def wait_for(self, job_id: str, seconds: float) -> dict[str, Any]:
        reply = self._send("GET", f"/v1/jobs/{job_id}", params={"wait": seconds})
        if reply.status_code == 404:
            raise InvalidInputError.at((), "The job was deleted before it ended.")
        return self._job(reply)

    def call(self, method: str, path: str, **more: Any) -> httpx.Response:
        """A refusal is raised as the error that the service had."""
        if not (reply := self._send(method, path, **more)).is_success:
            self._job(reply, saved_line=True)
        return reply

    def _get(self, path: str) -> httpx.Response:
        if not (reply := self._send("GET", path)).is_success:
            self._job(reply)
        return reply

    def _post(self, path: str, body: bytes, key: str) -> httpx.Response:
        headers = {"Idempotency-Key": key, "Content-Type": "application/json"}
        return self._send("POST", path, content=body, headers=headers)

    def _send(self, method: str, path: str, **more: Any) -> httpx.Response:
        """Every request is safe to repeat: it reads, or it carries an idempotency key."""
        give_up, pause = time.monotonic() + self._patience, 0.2
        while True:
            try:
                reply = self._http.request(method, path, **more)
                if reply.status_code not in TRY_AGAIN:
                    return reply
                cause = f"status {reply.status_code}"
            except httpx.TransportError as error:
                cause = str(error) or type(error).__name__
            if time.monotonic() + pause > give_up:
                raise SetupError(f"The service at {self._url} is away ({cause}). Run the same command again to go on.")
            time.sleep(pause)
            pause = min(3.0, 2 * pause)

    def _job(
        self, reply: httpx.Response, invalid: tuple[int, ...] = (413,), *, saved_line: bool = False
    ) -> dict[str, Any]:
        """`invalid` lists the statuses that are the input's fault."""
        status = reply.status_code
        try:
            content = reply.json()
            detail = None if reply.is_success and content["id"] else content["detail"]
        except (ValueError, KeyError, TypeError):
            raise SetupError(f"{self._url} answered with status {status}, and not as Taktline does.") from None
        if status == 429:
            raise QueueFullError
        if status == 422:
            print_columns(content.get("tables", ()))
            raise InvalidInputError(detail or [])
        if saved_line and status == 409:
            raise ConflictError(str(detail), content.get("code", ""))
        if saved_line and status == 404 and (found := re.fullmatch("There is no such (.*)[.]", str(detail))):
            raise NotFoundError(found[1])
        if status in invalid:
            raise InvalidInputError.at((), str(detail))
        if not reply.is_success:
            hint = " Set TAKTLINE_API_KEY." if status == 401 else ""
            raise SetupError(f"{self._url} answered with status {status}: {detail}{hint}")
        return content
