"""The entity tags that a client sends back."""

import re

# A proxy that compresses a reply marks its tag as weak, or adds the encoding to it.
_TAG = re.compile(r'"([^"]*?)(?:[-;](?:gzip|br|zstd|deflate))*"')


def tags_in(header: str) -> list[str]:
    """Those of an If-Match or If-None-Match as the service made them, without their quotes. It may be `*`."""
    return ["*"] if header.strip() == "*" else _TAG.findall(header)


def has_tag(header: str, tag: str) -> bool:
    return not {tag, "*"}.isdisjoint(tags_in(header))


def etag(tag: str) -> dict[str, str]:
    return {"ETag": f'"{tag}"'}
