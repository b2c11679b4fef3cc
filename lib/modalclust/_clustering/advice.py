"""What a summary says when the data do not bear out the clusters of one bandwidth."""

from collections.abc import Callable

import numpy as np

from modalclust._checks import Array, IntArray
from modalclust._clustering.in_space import rank_in_space
from modalclust._clustering.on_line import rank_on_line
from modalclust._evidence.frame import Frame

MOST_ROWS = 100_000  # enough to see groups that are plainly separate


def advice(
    rows: Array, predict: Callable[[Array], IntArray], weak: np.ndarray
) -> list[str]:
    """Compare some clusters with those of "likely", given which of them look weak."""
    if len(rows) > MOST_ROWS:
        rows = np.random.default_rng(0).choice(rows, MOST_ROWS, replace=False)
    frame = Frame(rows)
    ranking = (rank_on_line if rows.shape[1] == 1 else rank_in_space)(frame, 1)
    modes = np.array([hill.mode for hill in ranking.hills[: ranking.likely]])
    held = np.bincount(predict(frame.back(modes)), minlength=len(weak))
    sentences = []
    # A weak cluster may yet be borne out at another bandwidth.
    if unsupported := (weak & (held == 0)).sum():
        verb = "lacks" if unsupported == 1 else "lack"
        sentences.append(
            f"{unsupported:,} of these {len(weak):,} clusters {verb} support: "
            "chance alone can raise such bumps."
        )
    if held.max() > 1:
        plain = np.bincount(predict(frame.back(modes[: ranking.proven]))).max() > 1
        how = "plainly" if plain else "probably"
        sentences.append(f"This bandwidth has merged groups that are {how} separate.")
    if not sentences:
        return []
    remedy = 'cluster(x, "likely") keeps the clusters that the data support'
    return [f"{' '.join(sentences)} The call {remedy}, and finds {len(modes):,}."]
