"""In-line inspections on a pipeline: what was listed, and what follows from it."""
