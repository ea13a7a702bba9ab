"""Prints the API's OpenAPI document with the replies of the page's own calls, for the page's type checker."""

import json
import tempfile
from contextlib import closing

from pydantic import TypeAdapter
from typing_extensions import is_typeddict

from app.views import replies
from tests.support.inline import Inline


def document():
    with tempfile.TemporaryDirectory() as folder, closing(Inline(folder)) as service:
        found = service.http.get("/openapi.json").json()
    own = [replies.TakenBack, *filter(is_typeddict, vars(replies).values())]
    _, schemas = TypeAdapter.json_schemas(
        [(reply, "serialization", TypeAdapter(reply)) for reply in own], ref_template="#/components/schemas/{model}"
    )
    assert not {reply.__name__ for reply in own} & found["components"]["schemas"].keys()
    found["components"]["schemas"] = schemas["$defs"] | found["components"]["schemas"]
    return found


if __name__ == "__main__":
    print(json.dumps(document()))
