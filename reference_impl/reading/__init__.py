"""The read route, as documented and as deployed."""
