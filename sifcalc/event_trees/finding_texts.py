"""The words of every finding on an `event_tree` result."""

from sifcalc.findings import FindingTexts

TEXTS = FindingTexts(
    {
        "exact_method": "{name} enters with its exact PFDavg, which can differ from that of its verdict's method.",
        "shared_events": "Shared between barriers, and counted once: {events}.",
        "missions_differ": (
            "The models' missions differ. All are averaged over the longest, {mission_time} h, so a branch can differ "
            "from its model's own mean."
        ),
    }
)
