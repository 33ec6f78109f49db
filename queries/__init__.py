"""Answers questions about systems, from a catalogue where one is needed."""
