"""Runs an uploader on pumps' raw logs, and holds what it stored to what the pumps really did."""
