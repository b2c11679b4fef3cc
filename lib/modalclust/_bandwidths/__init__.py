"""Bandwidths from data, a file for each selector. Read with Chapter 6.

Start with `plugin`, and then `pilot`, which holds the paper's own selectors.
`selectors` calls them by name, with safeguards against far `groups` and rounding.
"""
