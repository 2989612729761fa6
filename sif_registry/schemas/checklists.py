"""What to confirm in each phase. The keys are stored, so they never change."""

CHECKLISTS = {
    "analysis": {
        "hazard": "The hazard, its causes and its consequences are recorded.",
        "layers": "Each credited protection layer is independent of the cause and of this SIF.",
        "target": "The required risk reduction and the mode of operation are agreed.",
        "specified": "The safety requirements are specified, with the safe state and the process safety time.",
    },
    "design": {
        "devices": "Each device suits its service, and its failure data have a source.",
        "verified": "The calculation meets the target, including the architectural constraints.",
        "common_cause": "Common causes are reviewed: utilities, tappings, routing and people.",
        "testable": "Every part can be proof tested at the interval that is assumed.",
        "program": "Someone other than its author has reviewed the application program.",
    },
    "fat": {
        "fat_plan": "The test plan gives cases, pass criteria and the versions under test.",
        "fat_logic": "Trips, voting, resets and bypasses behave as specified.",
        "fat_faults": "Loss of power, loss of signal and detected faults give the specified response.",
        "fat_punch": "Each failed case is corrected and tested again.",
    },
    "installation": {
        "as_built": "Tags, models and wiring match the design, or the differences are assessed.",
        "calibrated": "Instruments are calibrated, and ranges and trip points are set.",
        "loops": "Loops, power, air and earthing are checked.",
    },
    "validation": {
        "end_to_end": "The function is tested from the sensors to the final elements.",
        "response": "The measured response time is within the specification.",
        "restored": "Forces, jumpers and bypasses used in testing are removed.",
        "ready": "Procedures are issued, and operators and technicians are trained.",
    },
    "operation": {
        "scheduled": "Proof tests are scheduled at the verified intervals.",
        "recorded": "Demands, failures, spurious trips and bypasses are being recorded.",
        "compared": "Experience is compared with the assumed demand and failure rates.",
    },
    "decommissioning": {
        "hazard_gone": "The hazard is gone, or other protection covers it.",
        "neighbours": "Functions that share equipment with this one, or take credit for it, are assessed.",
        "removed": "The equipment is isolated or removed, and drawings and procedures are updated.",
    },
}
ITEMS = {key: text for items in CHECKLISTS.values() for key, text in items.items()}
STATES = {"open": "Open", "done": "Done", "not_applicable": "Not applicable"}
