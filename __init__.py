"""An exact, complete catalogue of coherent systems."""
