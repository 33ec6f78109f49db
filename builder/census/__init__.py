"""Counts every system of an order by signature, in resumable shards."""
