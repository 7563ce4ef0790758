"""Bytes to typed records. No Django."""
