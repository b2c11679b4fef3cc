"""The methods that cut a ranking: "auto", "likely" and `n_clusters`."""

from typing import Any

import numpy as np

from modalclust._checks import Array
from modalclust._clustering.in_space import rank_in_space
from modalclust._clustering.on_line import rank_on_line
from modalclust._clustering.ranking import Ranking, nearest_node
from modalclust._clustering.result import Clustering
from modalclust._clustering.summary import coordinate
from modalclust._densities.partition import Partition
from modalclust._evidence.frame import Frame
from modalclust._graphs import pieces
from modalclust._rows import distinct_rows

MOST_NAMED = 3  # likely hills, in the note of "auto"


def across_bandwidths(
    rows: Array, columns: tuple[str, ...], method: str, k: int | None
) -> Clustering:
    """Keep the proven hills, or the likely ones too, or else the k best."""
    frame, on_line = Frame(rows), len(columns) == 1
    wanted = min(k, len(distinct_rows(frame.recorded)[0])) if k else 1
    ranking = (rank_on_line if on_line else rank_in_space)(frame, wanted)
    size = wanted if k else ranking.proven if method == "auto" else ranking.likely

    # Hills join over the passes that are not kept. The best of them names the cluster.
    group = pieces(ranking.passes[:, size - 1 :], len(ranking.hills))
    kept = np.unique(group, return_index=True)[1]
    modes, evidence, _ = map(np.array, zip(*ranking.hills, strict=True))
    kept = kept[np.lexsort(modes[kept].round(6).T[::-1])]
    owners = np.argsort(group[kept])[group[ranking.owners]]
    modes = frame.back(modes[kept]).clip(rows.min(0), rows.max(0))
    marks, axes = frame.back(ranking.landmarks), ranking.h * frame.axes
    bandwidth: Any = axes.T @ axes
    if on_line:
        rows, modes, marks = rows[:, 0], modes[:, 0], marks[:, 0]
        bandwidth = axes.item()
        labels = owners[Partition(marks).predict(rows)]
    else:
        labels = owners[nearest_node(rows, marks, bandwidth)]

    tier = np.searchsorted([ranking.proven, ranking.likely], kept, "right")
    notes = []
    if rounded := ", ".join(repr(columns[j]) for j in np.flatnonzero(frame.steps)):
        notes.append(f"Values of {rounded} look rounded, so ties were spread out.")
    if levels := ", ".join(repr(columns[j]) for j in np.flatnonzero(frame.has_levels)):
        notes.append(f"The few values of {levels} were read as separate levels.")
    if weak := np.flatnonzero(tier == 2).tolist():
        notes.append(f"Cluster(s) {weak} lack support: chance can raise such bumps.")
    if size < ranking.likely and not k:
        notes.append(_merged_hills(ranking, frame))
    return Clustering(
        *(rows, columns, labels, modes, bandwidth, method, tuple(notes)),
        _landmarks=marks,
        _cluster_of_basin=owners,
        _known_evidence=evidence[kept],
        _support=np.array(["proven", "likely", "weak"])[tier],
    )


def _merged_hills(ranking: Ranking, frame: Frame) -> str:
    """Say which likely hills a method that wants proof has merged."""
    merged, named = ranking.hills[ranking.proven : ranking.likely], []
    widths = ranking.h * np.linalg.norm(frame.axes, axis=0)
    for mode, evidence, bar in merged[:MOST_NAMED]:
        place = ", ".join(map(coordinate, frame.back(mode), widths))
        place = f"({place})" if len(mode) > 1 else place
        named.append(
            f"at {place}, with evidence {evidence:.1f} beside a bar of {bar:.1f}"
        )
    more = f"; and {len(merged) - MOST_NAMED:,} more" * (len(merged) > MOST_NAMED)
    return (
        f"Merged for want of proof: a likely hill {'; one '.join(named)}{more}. "
        f'The call cluster(x, "likely") finds {ranking.likely:,} clusters.'
    )
