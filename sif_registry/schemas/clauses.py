"""The topics of a safety requirements specification. Keys are stored, so they never change."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Clause:
    key: str
    title: str
    guidance: str
    needs_text: bool = True  # the records alone do not answer it
    shared: bool = False  # one wording can serve a whole plant
    waivable: bool = False  # may be marked not applicable


def _recorded(key: str, title: str, guidance: str, *, shared: bool = False) -> Clause:
    return Clause(key, title, guidance, needs_text=False, shared=shared)


def _general(key: str, title: str, guidance: str, *, waivable: bool = True) -> Clause:
    return Clause(key, title, guidance, shared=True, waivable=waivable)


CLAUSES = (
    _recorded("function", "Function", "What the SIF detects, what it then does, and which hazard that averts."),
    _recorded("devices", "Devices", "Every sensor, logic solver and final element, by tag."),
    _general("common_cause", "Common cause", "What could fail redundant channels together, and what prevents it."),
    Clause("safe_state", "Safe state", "The state that the process must reach, and how it is held there."),
    _general(
        "concurrent_safe_states",
        "Safe states that are dangerous together",
        "Trips that are each safe but harmful at the same time, such as several reliefs into one flare.",
    ),
    _recorded("demands", "Demand sources and rate", "What calls on the SIF, and how often."),
    _recorded("test_interval", "Proof-test interval", "How often each part is tested, fully or partly.", shared=True),
    _general(
        "test_method",
        "Proof-test method",
        "How the test is done, in what plant state, and what it needs.",
        waivable=False,
    ),
    _recorded("response_time", "Response time", "How fast the SIF must act, and where the two times come from."),
    _recorded("integrity", "SIL and mode", "The integrity required, and the mode of operation."),
    _recorded("measurements", "Measurements and trip points", "Each range and trip point. Add the accuracy needed."),
    _recorded("outputs", "Output actions", "What each output does, and what counts as success, such as a leak rate."),
    _recorded("logic", "Logic", "How inputs lead to outputs. Add any delay, sequence, calculation or permissive."),
    _general("manual_shutdown", "Manual shutdown", "How and from where a person can bring about the safe state."),
    _recorded(
        "trip_principle",
        "Energise or de-energise to trip",
        "If power is needed to trip, say how its supply and the circuits are monitored.",
    ),
    _general("reset", "Reset", "Who resets after a trip, from where, and on what conditions.", waivable=False),
    Clause(
        "spurious_trips",
        "Spurious trip limit",
        "How many needless trips are acceptable.",
        needs_text=False,
        waivable=True,
    ),
    _general(
        "failure_response",
        "Failure modes and response to a detected fault",
        "How each part can fail, and what the system and the operator do once a fault shows.",
        waivable=False,
    ),
    _general("start_up", "Start-up and restart", "What must be done to put the SIF into service, or back into it."),
    _general("interfaces", "Interfaces to the BPCS and operator", "The signals, alarms and displays that are shared."),
    _general("plant_modes", "Plant modes", "What the SIF must do in start-up, normal running, upset and maintenance."),
    _general("application_program", "Application program", "Language, structure, self-checks and control of changes."),
    _general("bypasses", "Bypasses", "Who may bypass what, for how long, with what cover, and how it is cleared."),
    _recorded(
        "repair_time", "Repair time", "The spares, staff and access that make these times feasible.", shared=True
    ),
    _general(
        "dangerous_outputs",
        "Dangerous output combinations",
        "States of the outputs that must never occur together, and what rules them out.",
    ),
    _general(
        "environment",
        "Environment",
        "The extremes of heat, damp, vibration, corrosion and interference that the devices must bear.",
        waivable=False,
    ),
    _general(
        "major_accident",
        "Survival in a major accident",
        "What must go on working in a fire, blast or flood, and for how long.",
    ),
)
BY_KEY = {clause.key: clause for clause in CLAUSES}
NUMBERS = {clause.key: number for number, clause in enumerate(CLAUSES, 1)}
