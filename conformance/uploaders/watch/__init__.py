"""Judges an uploader by its traffic with the reference."""
