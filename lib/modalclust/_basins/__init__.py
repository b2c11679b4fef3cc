"""The basins of a kernel estimate. Read with Chapters 1 and 8.

Start with `mean_shift`, which is plain and exact. `basins` reaches the same labels
faster for `cluster`, and `grid_shift` for the studies. Both are tested against it.
"""
