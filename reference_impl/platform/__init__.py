"""The platform API, as documented and as deployed."""
