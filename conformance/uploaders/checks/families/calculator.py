"""What a bolus calculator worked with, and what it made of that."""

from collections.abc import Iterator

from conformance.uploaders.checks.batch import Batch
from conformance.uploaders.checks.check import Check, Finding
from conformance.uploaders.checks.harm import SLIP_UNITS
from conformance.uploaders.ledger.fields import amount, member

ARITHMETIC = Check(
    "bolus/calculator",
    "upload.calculator-adds-up",
    "Send carbohydrate in grams, ratios in grams per unit and doses in units, or name other "
    "units in carbUnits.",
)

_ROUNDING = 0.2  # a driver may make a ratio in exchanges into whole grams
_DIVISORS = {"carbRatio": "carbRatios", "insulinSensitivity": "insulinSensitivities"}


@ARITHMETIC.on_records("wizard")
def doses_for_carbohydrate(batch: Batch) -> Iterator[Finding]:
    for at, wizard in batch.having("recommended"):
        grams, ratio = amount(wizard.get("carbInput")), amount(wizard.get("insulinCarbRatio"))
        dose = amount(member(wizard, "recommended", "carb"))
        if not (grams and ratio and dose) or wizard.get("carbUnits") == "exchanges":
            continue
        if abs(grams / ratio - dose) > SLIP_UNITS + _ROUNDING * dose:
            message = f"{grams:g} g at {ratio:g} g/U need {grams / ratio:.3g} U, not {dose:g} U"
            yield Finding(at, message, "recommended.carb")


@ARITHMETIC.on_records("pumpSettings")
def divisors_of_zero(batch: Batch) -> Iterator[Finding]:
    for at, settings in batch:
        if member(settings, "bolus", "calculator", "enabled") is False:
            continue
        for one, several in _DIVISORS.items():
            field = several if several in settings else one
            schedule = member(settings, several, str(settings.get("activeSchedule")))
            schedule = schedule or settings.get(one)
            if isinstance(schedule, list) and any(member(s, "amount") == 0 for s in schedule):
                message = f"{field} has an amount of 0, from which no dose can be worked out"
                yield Finding(at, message, field, variant=one)
