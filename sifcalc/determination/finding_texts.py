"""The words of every finding on a `determination` result."""

from sifcalc.findings import FindingTexts

RECONSIDER = "Reconsider the process: make it inherently safer, or add independent layers."
TEXTS = FindingTexts(
    {
        "one_sif_not_enough": f"One SIF is not enough for this risk. {RECONSIDER}",
        "beyond_sil_3": f"The need is beyond SIL 3. {RECONSIDER}",
        "example_table": "The table is an example. Calibrate it to the plant's criteria.",
        "not_low_demand": (
            "These tables assume low demand, and the SIF is not in that mode. Confirm the target by LOPA."
        ),
        "table_reversal": "In the table, {reversal}",
    }
)
