"""Read a sample from a file as people save it.

``files`` and ``text`` turn bytes into rows of cells, ``layout`` finds the table among
the rows, ``choice`` picks its columns, ``cells`` turns them into numbers, and
``sample`` joins the steps.
"""

from .sample import read_sample

__all__ = ["read_sample"]
