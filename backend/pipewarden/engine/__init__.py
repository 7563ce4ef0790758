"""Numerics. No Django and no files: frozen dataclasses and arrays in and out."""
