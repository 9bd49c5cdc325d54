"""Judges services, uploads and documentation against the data model."""
