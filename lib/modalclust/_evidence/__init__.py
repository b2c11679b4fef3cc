"""Which hills of a sample are real? Read with Chapter 13.

Start with `counts`, the test of a peak against a pass, and `line`, which applies it at
every bandwidth to prove hills. `survey` does that in any dimension: `frame` removes the
units, `graph` joins neighbouring points, `landscape` counts the points round each, and
`hills` finds the passes. `given` tests the modes of one estimate.
"""
