"""Starts, watches and stops the processes of one Pipewarden on one machine."""
