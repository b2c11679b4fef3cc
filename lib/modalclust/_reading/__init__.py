"""Read a sample from a file as people save it.

Start with `sample`, which joins the steps. `files` fetches the bytes, `text` and
`workbooks` (with `opener`) make rows of cells, `layout` finds the table among the rows,
`choice` picks its columns, and `cells` turns them into numbers.
"""

from .sample import read_sample

__all__ = ["read_sample"]
