"""Data only: pumps, histories, cases, requirements and baselines."""
