"""Methods: what turns a sample into a bandwidth and a clustering."""
