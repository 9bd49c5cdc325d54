"""Results, the requirements that they cite, and the verdict that they add up to."""
