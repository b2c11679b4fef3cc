"""Mathematics: densities, partitions, their distance and its asymptotics."""
