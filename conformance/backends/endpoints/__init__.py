"""The ways to reach a service: HTTP with its hazards, or a call in this process."""
