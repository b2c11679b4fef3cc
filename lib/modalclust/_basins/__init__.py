"""The basins of a kernel estimate. Read with Chapters 1 and 8.

Start with `mean_shift`, which is plain and exact. The other files reach the same
labels faster, and are tested against it.
"""
