"""Tags and their readings."""
