"""Cases as YAML files, ours and our users'."""

from conformance.casefiles.dump import dump_case
from conformance.casefiles.load import bundled_cases, load_cases

__all__ = ["bundled_cases", "dump_case", "load_cases"]
