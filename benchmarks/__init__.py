"""Each piece of work against its baseline, side by side in one run."""
