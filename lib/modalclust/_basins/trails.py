"""Known paths of mean shift, which later paths may join. H is the identity.

Most of a climb repeats what others have done. So a few points climb first and leave
marks along the way. Another point stops climbing once it stands among marks that
all lead to the same mode. Near the border of a basin they disagree, and it goes on.
"""

import numpy as np
from scipy.spatial import KDTree

from modalclust._checks import Array, IntArray

SPACING = 0.4  # between the marks of one path, in bandwidths
WITNESSES, SIGHT = 8, 1.0  # so many marks must agree, all within this distance
# For each step, the paths that were still moving, and where they stood.
Steps = list[tuple[IntArray, Array]]


class Trails:
    """The marks that some paths left, and the mode that each leads to."""

    def __init__(self, steps: Steps, mode_of_path: IntArray, modes: Array) -> None:
        self._modes = modes
        last = np.full_like(steps[0][1], np.inf)
        marks, leads = [modes], [np.arange(len(modes))]
        for paths, at in steps:
            far = np.linalg.norm(at - last[paths], axis=1) > SPACING
            last[paths[far]] = at[far]
            marks.append(at[far])
            leads.append(mode_of_path[paths[far]])
        self._tree = KDTree(np.concatenate(marks), 32, balanced_tree=False)
        # The tree answers "none in sight" with one more than its last index.
        self._mode = np.concatenate([*leads, [-1]])

    def carry(self, points: Array) -> np.ndarray:
        """Move the points whose mode is plain to that mode, and say which they are."""
        near = self._tree.query(points, WITNESSES, distance_upper_bound=SIGHT)[1]
        modes = self._mode[near]
        agreed = (modes == modes[:, :1]).all(1) & (modes[:, 0] >= 0)
        points[agreed] = self._modes[modes[agreed, 0]]
        return agreed
