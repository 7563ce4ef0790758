"""Forecasts, system reliability and recommended actions."""
