"""Glucose is stored in mmol/L."""

from reference_impl.model.values import Record

MG_PER_MMOL = 18.01559


def store_in_mmol(calibration: Record) -> None:
    """The older page's `inputUnits` converts nothing; the later pages' `units` does."""
    if "units" in calibration:
        if calibration["units"].lower() == "mg/dl":
            calibration["value"] /= MG_PER_MMOL
        calibration["units"] = "mmol/L"
