"""Plays cases against an endpoint."""
