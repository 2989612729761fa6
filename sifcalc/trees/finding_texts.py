"""The words of every finding on a `fault_tree` result."""

from sifcalc.findings import FindingTexts

TEXTS = FindingTexts(
    {
        "single_point_of_failure": "{name}: one event is enough to cause it: {events}.",
        "single_point_of_failure.some_listed": "{name}: one event is enough to cause it: {events} ({count} in all).",
        "house_event_unset": "{name} has no value and is taken as false.",
        "time_law_dropped": (
            "{place}: {name} varies in time, but is taken throughout at its value at the end of the mission."
        ),
        "spread_dropped": "{place}: {name} is taken at its mean, as certain.",
        "not_in_tree": "Under no top event, so not counted: {names}.",
        "event_never_occurs": "Given as zero, so taken never to occur: {events}.",
        "mission_too_short": (
            "The mission of {mission} ends before the test interval of {events}, so the mean is optimistic. Give a "
            "mission time of whole test intervals."
        ),
        "mission_assumed": (
            "No mission time is given, so {mission} is assumed. Failures of {events} build up until everything is "
            "renewed: give that time."
        ),
        "target_missed": "{name}: the target is not met.",
        "target_not_judged": "{name}: the target asks for a figure that this top event does not have.",
        "top_never_occurs": "{name}: this can never occur. Check the house events and the zeros.",
        "not_coherent": (
            "{name}: with NOT or XOR, cut sets leave out what must work, and no failure frequency is given."
        ),
        "averaged_events_optimistic": (
            "{name}: averaging events before combining them gives {figure}, which is {shortfall} too low."
        ),
        "frequency_incomplete": (
            "{name}: the failure frequency leaves out failures that start with a fixed probability: {events}."
        ),
        "initiator_without_effect": (
            "{name}: nothing is counted for {events}. Two initiators never coincide: give one a probability."
        ),
        "limit_reached": "{name}: the limits were reached before {what} could be calculated. The probability is exact.",
    }
)
