"""For backend teams: `run`, `fuzz` and `replay` hold a service to the cases."""
