"""Simulated insulin-pump histories."""
