"""Which source files a compiled kernel may depend on."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

_IMPORT = re.compile(rb"^\s*(?:from ([\w.]+) import (\([^)]*\)|.*)|import ([\w., ]+))", re.MULTILINE)
_COMPILERS = ("numba", "solver.compiling.jit")


def kernel_digest(package: Path) -> str:
    """Of every module that imports a compiler, and of all that those import, however indirectly.

    numba notices a change to a kernel's own file, but not to the constants and helpers that it takes from others.
    """
    texts = {_module(path, package): path.read_bytes() for path in package.rglob("*.py")}
    imports = {module: set(_imported(text)) for module, text in texts.items()}
    found = {module for module, names in imports.items() if any(name.startswith(_COMPILERS) for name in names)}
    while more := {name for module in found for name in imports[module] if name in texts} - found:
        found |= more
    digest = hashlib.sha256()
    for module in sorted(found):
        digest.update(module.encode() + b"\0" + texts[module] + b"\0")
    return digest.hexdigest()


def _module(path: Path, package: Path) -> str:
    return ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")


def _imported(text: bytes) -> Iterator[str]:
    """Names that may be modules. Parsing would delay every start, and ruff allows no relative import."""
    for source, members, modules in _IMPORT.findall(text):
        yield source.decode()
        yield from (f"{source.decode()}.{member.decode()}" for member in re.findall(rb"\w+", members))
        yield from (module.decode() for module in re.findall(rb"[\w.]+", modules))
