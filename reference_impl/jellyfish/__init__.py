"""The legacy API, as documented and as deployed."""
