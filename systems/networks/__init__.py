"""Networks, and the sweep that turns one into a decision diagram."""
