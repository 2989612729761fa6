"""The words of every finding on a device's field experience."""

from sifcalc.findings import FindingTexts

OF_A_RATE = "{rate}: {finding}"  # a finding of the `failure_rate` calculation, under its own code
TEXTS = FindingTexts(
    {
        "failed_test_without_failure": (
            "{unexplained_tests} Its hours count and its failure does not, so λDU may be too low. Record what failed."
        ),
        "impossible_date": "The installation date of {tags} cannot be true, and is not used. Correct it.",
        "undated_instruments": "No installation or in-service date: {tags}. No hours count, but failures do.",
        "failures_without_hours": (
            "The hours before {failures} are not known, as the tag's date or model has changed since. The rates err "
            "on the high side."
        ),
        "untested_hours": (
            "{untested} of {hours} hours could still hide a dangerous failure, as no proof test vouches for them. "
            "They do not count towards λDU."
        ),
        "gap_in_records": (
            "Over {intervals} test intervals passed without a record: {tags}. If failures from that time are missing "
            "too, λDD and the safe rates are too low."
        ),
        "perfect_proof_test": (
            "No proof-test coverage is stated, so tests are taken to find every failure. If not, λDU is too low."
        ),
        "systematic_failures": "The rates include {failures}. More testing does not remove such a cause.",
        "prior_unknown": (
            "The library's rates already hold field data, and the earlier ones are not known. No update is made."
        ),
    }
)
