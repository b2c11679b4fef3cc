"""From a path or an upload to bytes, and the limits on a file."""

import os
import re
from typing import IO

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes] | IO[str]

MAX_BYTES = 100_000_000
MAX_CELLS = 10_000_000
HEAD_ROWS = 1000  # The layout of a file is judged from this many rows with numbers.
REMEDY = "Keep only the columns that you need, or load it with pandas."

OTHER_FORMATS = {
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF": "a PDF document",
    rb"{\\rtf": "rich text",
    rb'(\xef\xbb\xbf)?[\s\[]*(\{\s*"[^"]*"\s*:|\[\s*[-\d.]+\s*,)': "JSON",
    rb"(?i)\W{0,9}<(\?xml|!doctype|html|table)": "a web page or XML",
}


def load_bytes(source: Source) -> bytes:
    """Return the content of a path, an open file or an upload, within the limit."""
    if isinstance(source, str | os.PathLike):
        path = os.path.expanduser(source)
        check_size(size=os.path.getsize(path))
        with open(path, "rb") as file:
            return load_bytes(file)
    if isinstance(source, bytes | bytearray | memoryview):
        content: bytes | str = bytes(source)
    elif hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
    else:
        raise TypeError(f"Expected a path, file or bytes, not {type(source).__name__}.")
    check_size(size=len(content))
    content = content.encode() if isinstance(content, str) else content
    for signature, description in OTHER_FORMATS.items():
        if re.match(signature, content):
            raise ValueError(f"The file is {description}. Save it as CSV or .xlsx.")
    return content


def check_size(*, size: int = 0, cells: int = 0) -> None:
    """Refuse a file that is large, or is small on disk but would fill the memory."""
    if size > MAX_BYTES or cells > MAX_CELLS:
        limit = f"{MAX_CELLS:,} cells" if cells else f"{MAX_BYTES / 1e6:g} MB"
        raise ValueError(f"The file is larger than the limit of {limit}. {REMEDY}")
