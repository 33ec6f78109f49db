"""Text and files in; tables and pictures out."""
