"""What a case expects against what a service stored."""
