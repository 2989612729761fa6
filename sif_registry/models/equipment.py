from typing import Any

from django.db import models

from core.bearing import Bearing
from core.models import PlantRecord
from core.models.plants import MAX_TEXT, any_case_index, unique_in_plant
from core.quantities import QuantityField
from sifcalc.bands import denoise
from sifcalc.sif.limits import MAX_CERTIFIED_HFT, MAX_ERROR_FACTOR, MAX_TEXT_LENGTH
from sifcalc.units import Dimension, format_quantity

SIL_CHOICES = [(level, f"SIL {level}") for level in range(1, 5)]
RATE_FIELDS = ("lambda_du", "lambda_dd", "lambda_su", "lambda_sd")
CERTIFICATE_FIELDS = ("pfd_avg", "pfh", "certified_sil", "certified_interval", "certified_hft")
UNCERTAINTY_FIELDS = ("error_factor", "gamma_shape")
COST_FIELDS = ("price", "proof_test_cost", "partial_test_cost")


def optional(label: str, dimension: Dimension, help_text: str = "", *, positive: bool = False) -> Any:
    return QuantityField(label, dimension=dimension, positive=positive, null=True, blank=True, help_text=help_text)


class DeviceModel(PlantRecord):
    """A make of device and its failure data: rates, or the figures on its certificate."""

    class Category(models.TextChoices):
        SENSOR = "sensor"
        LOGIC_SOLVER = "logic_solver", "Logic solver"
        FINAL_ELEMENT = "final_element", "Final element"
        INTERFACE = "interface", "Interface (card, barrier, relay)"
        OTHER = "other"

    name = Bearing.RESULT(models.CharField(max_length=200))
    category = Bearing.RESULT(models.CharField(max_length=20, choices=Category, default=Category.OTHER))
    manufacturer = Bearing.APPROVAL(models.CharField(max_length=200, blank=True))
    model_number = Bearing.APPROVAL(models.CharField(max_length=200, blank=True))

    lambda_du = Bearing.VERDICT(optional("λDU", Dimension.RATE, "Dangerous undetected."))
    lambda_dd = Bearing.VERDICT(optional("λDD", Dimension.RATE, "Dangerous detected."))
    lambda_su = Bearing.VERDICT(optional("λSU", Dimension.RATE, "Safe undetected."))
    lambda_sd = Bearing.VERDICT(optional("λSD", Dimension.RATE, "Safe detected."))
    lambda_total = Bearing.RESULT(
        optional("total rate", Dimension.RATE, "If the source states one, the parts are checked against it.")
    )

    pfd_avg = Bearing.VERDICT(optional("certified PFDavg", Dimension.PROBABILITY, positive=True))
    pfh = Bearing.VERDICT(optional("certified PFH", Dimension.RATE, positive=True))
    certified_sil = Bearing.VERDICT(
        models.PositiveSmallIntegerField("certified SIL", choices=SIL_CHOICES, null=True, blank=True)
    )
    certified_interval = Bearing.VERDICT(
        optional(
            "certified test interval",
            Dimension.DURATION,
            "The proof-test interval at which the certificate holds. With it, the PFDavg follows each SIF's "
            "own interval and coverage. Without it, the figure is used as it stands.",
            positive=True,
        )
    )
    certified_hft = Bearing.VERDICT(
        models.PositiveSmallIntegerField(
            "certified HFT",
            choices=[(hft, f"HFT {hft}") for hft in range(MAX_CERTIFIED_HFT + 1)],
            null=True,
            blank=True,
            help_text="The fault tolerance at which the certified SIL holds. “SIL 3 capable” usually means HFT 1. "
            "Without it, a sensor or final element gets no more than the route allows.",
        )
    )

    error_factor = Bearing.RESULT(
        optional(
            "error factor", Dimension.NUMBER, "Lognormal: the 95th percentile over the median. The rates are the means."
        )
    )
    gamma_shape = Bearing.RESULT(
        optional(
            "gamma shape", Dimension.NUMBER, "Or gamma: about the number of failures behind the rates.", positive=True
        )
    )

    price = Bearing.NONE(optional("installed price", Dimension.NUMBER, "Of one more item, in the plant's currency."))
    proof_test_cost = Bearing.NONE(optional("cost of a proof test", Dimension.NUMBER, "For one item."))
    partial_test_cost = Bearing.NONE(optional("cost of a partial test", Dimension.NUMBER, "For one item."))

    data_pending = Bearing.VERDICT(
        models.BooleanField(
            "failure data still to come", default=False, help_text="Every SIF that uses this device stays incomplete."
        )
    )
    type = Bearing.VERDICT(
        models.CharField(
            max_length=1,
            choices=[("A", "Type A"), ("B", "Type B")],
            blank=True,
            help_text="Taken as B if not known. Type B needs a diagnostic coverage of 60 % for Route 2H.",
        )
    )
    systematic_capability = Bearing.VERDICT(
        models.PositiveSmallIntegerField(
            choices=[(level, f"SC {level}") for level in range(1, 5)], null=True, blank=True
        )
    )
    useful_life = Bearing.RESULT(optional("useful life", Dimension.DURATION, positive=True))
    proof_test_coverage = Bearing.VERDICT(
        optional("proof-test coverage", Dimension.FRACTION, "The share of λDU that a proof test finds.")
    )
    partial_test_coverage = Bearing.VERDICT(
        optional("partial-test coverage", Dimension.FRACTION, "The share of λDU that a partial stroke test finds.")
    )
    diagnostic_interval = Bearing.VERDICT(
        optional(
            "diagnostic interval",
            Dimension.DURATION,
            "The time between automatic tests; 0 if blank. Outside low demand, a single channel earns credit for "
            "λDD only if this is under the process safety time or, in high demand, a hundredth of the time between "
            "demands.",
        )
    )
    source = Bearing.RESULT(
        models.TextField(
            blank=True,
            max_length=MAX_TEXT_LENGTH,
            help_text="The certificate, handbook or study that the data come from.",
        )
    )
    notes = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))
    is_example = Bearing.RESULT(
        models.BooleanField(
            "example data", default=False, help_text="For learning the product; not for a real verification."
        )
    )

    record_type = "device"

    class Meta(PlantRecord.Meta):
        ordering = ["name"]
        constraints = [unique_in_plant("name")]
        indexes = [any_case_index("name")]

    @property
    def by_certificate(self) -> bool:
        return self.pfd_avg is not None or self.pfh is not None

    @property
    def follows_tests(self) -> bool:
        """Whether a design's test interval and coverage bear on its figure."""
        return not self.by_certificate or (self.pfd_avg is not None and self.certified_interval is not None)

    @property
    def diagnostic_coverage(self) -> float | None:
        dangerous = (self.lambda_du or 0) + (self.lambda_dd or 0)
        return (self.lambda_dd or 0) / dangerous if dangerous and self.lambda_du is not None else None

    @property
    def safe_failure_fraction(self) -> float | None:
        total = sum(getattr(self, name) or 0 for name in RATE_FIELDS)
        return 1 - self.lambda_du / total if total and self.lambda_du is not None else None

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        rates = {name: getattr(self, name) for name in RATE_FIELDS if getattr(self, name) is not None}
        if not all(isinstance(value, float | int) for value in (*rates.values(), self.lambda_total or 0)):
            return errors  # already refused at their fields
        if self.by_certificate and rates:
            given = "pfd_avg" if self.pfd_avg is not None else "pfh"
            errors[given] = "Give failure rates or a certificate's figure, not both."
        elif not self.by_certificate and self.certified_sil is not None:
            errors["certified_sil"] = (
                "This goes with a certified PFDavg or PFH. With rates, give systematic capability."
            )
        if not self.by_certificate and self.certified_interval is not None:
            errors["certified_interval"] = "This goes with a certified PFDavg or PFH. Rates hold at any interval."
        if self.certified_hft is not None and self.certified_sil is None:
            errors["certified_hft"] = "This says at which HFT the certified SIL holds, so give that SIL too."
        if not self.by_certificate and self.lambda_du is None and not self.data_pending:
            errors["lambda_du"] = "Give λDU, or a certificate's PFDavg or PFH. A blank is never taken as zero."
        if self.lambda_total is not None and denoise(parts := sum(rates.values())) > denoise(self.lambda_total):
            total = format_quantity(denoise(parts), Dimension.RATE)
            errors["lambda_total"] = f"The parts add up to {total}, which exceeds this total."
        if self.error_factor is not None and self.gamma_shape is not None:
            errors["gamma_shape"] = "Give an error factor or a gamma shape, not both."
        elif isinstance(self.error_factor, float) and not 1 <= self.error_factor <= MAX_ERROR_FACTOR:
            errors["error_factor"] = f"An error factor is from 1 to {MAX_ERROR_FACTOR}."
        coverages = self.partial_test_coverage, self.proof_test_coverage
        if all(isinstance(value, float) for value in coverages) and coverages[0] > coverages[1]:
            errors["partial_test_coverage"] = "A partial test cannot find more than the proof test does."
        return errors
