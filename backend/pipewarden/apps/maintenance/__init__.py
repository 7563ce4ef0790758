"""The maintenance plan of each network, what was decided of it, and runs of the test bench."""
