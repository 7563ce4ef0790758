"""Uploads: preview what a file holds, then commit it whole."""
