"""Hooks for schemathesis: each request that it makes is also sent to a second service, and checked there too.

Making up the requests is most of its work, and they are the same for both set-ups.
"""

import contextlib
import os
import re

import requests
import schemathesis

FIRST, SECOND = os.environ["MIRROR_URLS"].split()
CHECKS = schemathesis.checks.CHECKS.get_by_names(os.environ["MIRROR_CHECKS"].split(","))

_session, _ids = requests.Session(), {}
_session.trust_env = False


def _ids_in(reply):
    return re.findall("[0-9a-f]{8}-[0-9a-f-]{27}", reply.text) if reply.status_code == 202 else []


@schemathesis.hook
def before_call(context, case, kwargs):
    """A quiet line would rightly hold each of these requests for up to a minute."""
    with contextlib.suppress(KeyError, TypeError, ValueError, OverflowError):
        if case.path.endswith("/events") and float(case.query["wait"]) > 0.1:
            case.query["wait"] = 0.1


@schemathesis.check
def holds_on_the_second_service(context, response, case):
    request = response.request.copy()
    request.url = re.sub(
        "[0-9a-f-]{36}", lambda found: _ids.get(found[0], found[0]), request.url.replace(FIRST, SECOND)
    )
    request.headers.pop("Host", None)
    reply = _session.send(request, timeout=90, allow_redirects=False)
    _ids.update(zip(_ids_in(response), _ids_in(reply), strict=False))
    for check in CHECKS:
        check(context, schemathesis.Response.from_requests(reply, verify=True), case)
