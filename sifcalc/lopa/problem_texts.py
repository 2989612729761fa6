"""The words with which a `lopa` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "duplicate.category": "{name} is listed twice.",
        "mismatch.sif_figure": "In this mode the SIF is judged by its {needed}.",
        "needed.error_probability": "error_probability is required with opportunities.",
        "needed.exposure": "exposure is required with pfh.",
        "needed.opportunities": "opportunities is required with error_probability.",
        "needed.tolerable_frequency": "tolerable_frequency is required, or categories that each have one.",
        "not_allowed.exposure": "An exposure goes with pfh, not with pfd.",
        "one_of.frequency": "Give exactly one of: frequency; opportunities with error_probability; sources.",
        "one_of.layer_figure": "Give either pfd, or pfh with exposure.",
        "one_of.tolerable_frequency": "Give either tolerable_frequency or categories, not both.",
        "out_of_range.weight": "A weight is from 0 to 1E9.",
        "too_large.frequency": "At most 1E9 a year is allowed.",
        "too_small.frequency": "Must be greater than zero, and at least 1E-12.",
        "too_small.layer": "Must be greater than zero: no layer is perfect.",
        "too_small.weights": "At least one source needs a weight above zero.",
        "unknown_name.category": "{name} is not one of the document's categories.",
    }
)
