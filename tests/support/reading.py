"""The reader, called as the imports route calls it."""

import re

import pytest

from app.bodies.read_options import ReadOptions
from app.errors import InvalidInputError
from app.formats.reading.files.opening import Upload
from app.formats.reading.line import read_line
from solver.schema.limits import Limits
from tests.support.lines import DATA


def sample(name):
    """A file of tests/data/inputs/orders."""
    return (DATA / "inputs" / "orders" / (name if "." in name else f"{name}.csv")).read_bytes()


def read(files, observations=None, limits=None, **options):
    """`files` is one file's text or bytes, or a list of them."""
    sent = [(data, "file") for data in (files if isinstance(files, list) else [files])]
    sent += [(observations, "observations")] * (observations is not None)
    uploads = [
        Upload(data.encode() if isinstance(data, str) else data, f"part{at}", source)
        for at, (data, source) in enumerate(sent, 1)
    ]
    return read_line(uploads, ReadOptions(**options), limits or Limits())


def instance(files, observations=None, **options):
    return read(files, observations, **options).request["instance"]


def refusal(files, observations=None, **options):
    with pytest.raises(InvalidInputError) as raised:
        read(files, observations, **options)
    return str(raised.value)


def quantities(found):
    return {order["id"]: order.get("quantity", 1) for order in found.request["instance"]["orders"]}


def means(line):
    return {model["name"]: model["mean"] for model in line["models"]}


def stations(line):
    return [station["name"] for station in line["stations"]]


def dues(line):
    return [order.get("due") for order in line["orders"]]


def said(found, *parts):
    return any(all(part in warning for part in parts) for warning in found.warnings)


def hint_in(message):
    return re.findall(r"`column=([^`]+)`", message)[:1]
