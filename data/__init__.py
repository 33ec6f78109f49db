"""Published tables and example inputs."""
