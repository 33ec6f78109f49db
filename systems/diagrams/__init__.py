"""Decision diagrams: how every system's structure function is held and counted."""
