"""Pipelines, their properties and assets, segments and map tiles."""
