"""The cases that there are, and where their expectations come from."""
