"""Alarms with the states of ISA-18.2, their history, and the notices that they send."""
