"""The inputs of a verification, read from its calculation document."""

from reports.pdf import blocks, design
from reports.pdf.blocks import Cell, cell, column, duration, fraction, heading, joined, number, scientific, table
from sifcalc.documents import Json

RATES = {"lambda_du": "λDU", "lambda_dd": "λDD", "lambda_su": "λSU", "lambda_sd": "λSD"}
ASSUMPTIONS = (
    "Failure rates are constant, which holds only within each device's useful life.",
    "Every test is done on time, and a repair leaves the device as good as new.",
    "Failures are independent, except through β or an instrument that is shared.",
    "Systematic failures are not counted, unless they are entered as an element.",
    "Where none is given: proof-test coverage is 100 %, MRT equals MTTR, βD is half of β, and a device is of type B.",
    "PFH leaves out states in which detected faults alone defeat a vote: the process must then be shut down in time.",
)


def failure_data(document: Json, output: Json) -> list[Json]:
    rows: list[list[Cell]] = []
    for _, members in design.elements(document):
        for each in members:
            certificate = joined(
                each.get("pfd_avg") is not None and f"Certified PFDavg {scientific(each['pfd_avg'])}",
                each.get("pfh") is not None and f"Certified PFH {scientific(each['pfh'])} /h",
                each.get("certified_sil") and f"SIL {each['certified_sil']}",
                each.get("certified_hft") is not None and f"at HFT {each['certified_hft']}",
                each.get("certified_interval") and f"when tested every {duration(each['certified_interval'])}",
            )
            row: list[Cell] = [cell(each.get("name", ""), certificate), *(scientific(each.get(key)) for key in RATES)]
            labels = (each.get("type"), each.get("systematic_capability"), duration(each.get("useful_life")))
            row += [joined(label) or blocks.NOTHING for label in labels]
            rows += [] if row in rows else [row]
    rates = [number(f"{label} (/h)") for label in RATES.values()]
    columns = [column("Device", 3), *rates, number("Type", 0.6), number("SC", 0.5), number("Useful life")]
    operators = [
        blocks.paragraph(f"{shown['name']}: the probability of error is {scientific(given['error_probability'])}.")
        for given, shown in zip(document["subsystems"], output["subsystems"], strict=True)
        if given.get("error_probability")
    ]
    return [heading("Failure data"), table(columns, rows), *_counted_rates(output), *operators]


def _counted_rates(output: Json) -> list[Json]:
    """Where the calculation did not take the data as they are stated."""
    elements = (each for part in output["subsystems"] for group in part["groups"] for each in group["elements"])
    texts = (
        f"{each['name']} is calculated with a λDU of {scientific(each['counted_lambda_du'])} /h, "
        + ("from its certified PFDavg and interval." if each["sff"] is None else "as its diagnostics earn no credit.")
        for each in elements
        if each.get("counted_lambda_du")
    )
    return [blocks.paragraph(text) for text in dict.fromkeys(texts)]


def tests(document: Json) -> list[Json]:
    rows: list[list[Cell]] = []
    for group, members in design.elements(document):
        for element in members:
            row = _settings(group, element)
            rows += [] if row in rows else [row]
    titles = ("Proof test", "Partial test", "MTTR", "β")
    columns = [
        column("Group", 1.6),
        column("Device", 1.8),
        *(column(title, 1.15) for title in titles),
        column("Other", 1.4),
    ]
    across = [
        blocks.paragraph(f"Between the groups of {each.get('name', 'a subsystem')}, β is {fraction(each['beta'])}.")
        for each in document["subsystems"]
        if each.get("beta") is not None
    ]
    return [heading("Testing, repair and common cause"), table(columns, rows), *across]


def _settings(group: Json, element: Json) -> list[Cell]:
    """An element's own setting replaces its group's."""
    given = group | {key: value for key, value in element.items() if value is not None}

    def time(key: str, label: str = "") -> str:
        return "" if given.get(key) is None else label + duration(given[key])

    def share(key: str, label: str = "") -> str:
        return "" if given.get(key) is None else label + fraction(given[key])

    other = joined(
        group.get("staggered") and "Staggered tests",
        group.get("on_detected_fault") == "trip" and "Trips on a detected fault",
        time("diagnostic_interval", "Diagnostics every "),
        time("bypass_duration", "Bypassed for "),
        by="\n",
    )
    pairs = (
        (time("proof_test_interval"), share("proof_test_coverage", "covers ")),
        (time("partial_test_interval"), share("partial_test_coverage", "covers ")),
        (time("mttr"), time("mrt", "MRT ")),
        (share("beta"), share("beta_d", "βD ")),
    )
    figures = (cell(text, note) if text else blocks.NOTHING for text, note in pairs)
    return [cell(group.get("name", ""), group.get("voting", "")), element.get("name", ""), *figures, other]


def assumptions() -> list[Json]:
    return [heading("Assumptions"), blocks.bullets(ASSUMPTIONS)]
