"""The mathematics of coherent systems, with no I/O."""
