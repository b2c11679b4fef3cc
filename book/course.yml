# The sheets that `make course` writes. Name each exercise by the :label: that it has in
# its chapter; `python book/_ext exercises` lists them. Points for `code` are given by
# the tests, and points for `written` by you.
week1:
  title: "Week 1: the target"
  exercises:
    ex-two-normals: {written: 4}
    ex-plane-shift: {code: 5}
    ex-greedy: {code: 3, written: 1}
    ex-sample-distance: {code: 4, written: 1}
    ex-folded-variance: {written: 2}
week2:
  title: "Week 2: the theory"
  exercises:
    ex-density-bandwidth: {written: 3}
    ex-curvature: {code: 4, written: 1}
    ex-root-bound: {code: 3, written: 3}
    ex-critical-search: {code: 5, written: 1}
week3:
  title: "Week 3: the evidence"
  exercises:
    ex-pairing: {code: 3, written: 2}
    ex-lost-cluster: {code: 4, written: 1}
    ex-plateau: {written: 4}
    ex-sample-size: {code: 4, written: 2}
week4:
  title: "Week 4: practice"
  exercises:
    ex-square-root: {written: 4}
    ex-power: {code: 4, written: 2}
    ex-logarithm: {written: 4}
    ex-percentile: {code: 4, written: 2}
