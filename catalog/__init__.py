"""What is stored: schema, labels, location, opening, export and verification."""
