"""The Kern River demo and its simulated feed."""
