"""Generated histories and mishaps, against an endpoint and the reference side by side."""
