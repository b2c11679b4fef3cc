"""The distance in measure between clusterings, however they were made."""

from modalclust._clustering.result import Clustering
from modalclust._densities.blend import Blend
from modalclust._densities.mixture import NormalMixture, check_model
from modalclust._densities.partition import Partition
from modalclust._distance.grid import grid_distance
from modalclust._distance.matching import interval_distances

Clusters = Clustering | Partition | NormalMixture | Blend


def distance_in_measure(
    model: NormalMixture | Blend, clustering: Clusters, other: Clusters | None = None
) -> float:
    """Return the least probability to relabel to turn one clustering into another.

    Parameters
    ----------
    model
        The density that weighs the points. On the line it may be a `studies.Blend`.
    clustering
        A result of `cluster`, a `Partition`, or a mixture standing for its own
        population clustering.
    other
        What to compare it with: by default the population clustering of `model`.

    Notes
    -----
    The result is exact in one dimension, and discretised in more.

    Examples
    --------
    >>> model = NormalMixture([0.5, 0.5], [-2, 2], [1, 1])
    >>> round(distance_in_measure(model, Partition([])), 6)
    0.5
    """
    if not isinstance(model, Blend):
        check_model(model)
    pair = (clustering, model if other is None else other)
    for each in pair:
        if not isinstance(each, Clusters):
            raise ValueError(
                "a clustering must be a result of cluster(), a Partition or a "
                f"NormalMixture, not {type(each).__name__}"
            )
        if (dimension := getattr(each, "dimension", 1)) != model.dimension:
            raise ValueError(
                f"the clustering has dimension {dimension}, "
                f"but the model has {model.dimension}"
            )
    if isinstance(model, NormalMixture) and model.dimension > 1:
        rules = [each.predict for each in pair if not isinstance(each, Blend)]
        return grid_distance(model, *rules)
    first, second = (
        model.cdf((each if isinstance(each, Partition) else each.partition).boundaries)
        for each in pair
    )
    return float(interval_distances(second, first[None])[0])
