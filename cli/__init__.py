"""The sigdb command."""
