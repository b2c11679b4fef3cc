"""Split MyST text into prose and fenced blocks."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

import yaml

FENCE = re.compile(
    r"^(?P<indent> *)(?P<fence>`{3,}|:{3,})(?P<info>[^\n]*)\n"
    r"(?P<body>.*?)^ *(?P=fence)[`:]* *$",
    re.MULTILINE | re.DOTALL,
)
DISPLAY_MATH = re.compile(
    r"\$\$(?P<tex>.+?)\$\$(?: *\((?P<label>[^)\s]+)\))?", re.DOTALL
)
TARGET = re.compile(r"^\((?P<label>[^)\s]+)\)= *\n", re.MULTILINE)


@dataclass(frozen=True)
class Block:
    """A directive such as ```{note}, or ordinary fenced code, whose name is empty."""

    name: str
    argument: str
    options: dict[str, Any]
    body: str
    indent: str
    source: str


def split(text: str) -> Iterator[str | Block]:
    """Yield the stretches of prose and the outermost fenced blocks, in order."""
    end = 0
    for match in FENCE.finditer(text):
        yield text[end : match.start()]
        end = match.end()
        name, argument, options = "", "", dict[str, Any]()
        body = textwrap.dedent(match["body"])
        if directive := re.fullmatch(r"\{([\w:-]+)\}(.*)", match["info"].strip()):
            name, argument = directive[1], directive[2].strip()
            options, body = _split_options(body)
        yield Block(name, argument, options, body.strip(), match["indent"], match[0])
    yield text[end:]


@cache  # YAML is slow, and each page is split many times
def _split_options(body: str) -> tuple[dict[str, Any], str]:
    """Read options in either of MyST's forms: a YAML header, or :key: value lines."""
    if header := re.match(r"---\n(.*?)^---\n", body, re.DOTALL | re.MULTILINE):
        return yaml.safe_load(header[1]) or {}, body[header.end() :]
    options = {}
    while line := re.match(r":([\w-]+):(.*)\n", body):
        options[line[1]] = line[2].strip()
        body = body[line.end() :]
    return options, body
