"""Enumerates systems and writes a catalogue."""
