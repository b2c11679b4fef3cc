"""From a sample to its clusters. Read with Chapters 13 and 14.

Start with `cluster`, which picks a method, and `result`. The paper's method is in
`one_bandwidth`. The others cut a `ranking` of hills, made `on_line` or `in_space`.
"""
