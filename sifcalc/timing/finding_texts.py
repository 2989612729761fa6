"""The words of every finding on a SIF's response time."""

from sifcalc.findings import FindingTexts

TEXTS = FindingTexts(
    {
        "response_too_slow.part": "“{name}” takes {time}, over its limit of {limit}.",
        "response_too_slow.part_at_least": "“{name}” takes at least {time}, over its limit of {limit}.",
        "response_too_slow.required": "The response takes {time}, over the required {limit}.",
        "response_too_slow.required_at_least": "The response takes at least {time}, over the required {limit}.",
        "response_too_slow.safety_time": "The response takes {time}, over the process safety time of {limit}.",
        "response_too_slow.safety_time_at_least": (
            "The response takes at least {time}, over the process safety time of {limit}."
        ),
        "response_step_failed": "The simulation of {steps} failed{reason}.",
        "response_step_outdated": "The simulated time of {steps} is out of date{reason}.",
        "response_step_without_time": "The time budget has no time for {steps}{reason}.",
        "response_step_not_counted": "The time budget does not count {steps} of the hydraulic {kind} “{source}”.",
        "response_order_differs": (
            "The time budget lets {steps} start sooner than the hydraulic {kind} “{source}” does."
        ),
        "hydraulics_failed": "The hydraulic {kind} “{source}” fails ({error}).",
        "hydraulics_unproven": "The hydraulic {kind} “{source}” proves nothing ({error}).",
        "hydraulics_unproven.outdated": "The hydraulic {kind} “{source}” has no current result.",
        "hydraulics_recharge_failed": "The hydraulic {kind} “{source}” does not recharge as required ({error}).",
        "response_one_limit.required": (
            "No process safety time is given, so the response is judged against the required response time alone."
        ),
        "response_one_limit.safety_time": (
            "No required response time is given, so the response is judged against the process safety time alone."
        ),
        "response_required_too_long": (
            "The required response time of {required} is longer than the process safety time of {safety_time}, so a "
            "SIF built to it would act too late."
        ),
        "no_required_response_time": (
            "No required response time or process safety time is given, so the whole response is not judged."
        ),
        "no_time_budget": "The SIF must act within {allowed}, and no time budget shows that it does.",
        "response_margin_small": (
            "The response takes {share} of the process safety time. More than half leaves little margin."
        ),
        "response_role_without_step": "The time budget has no step for the {names}, so it may leave out some time.",
        "response_steps_in_parallel.too_soon": (
            "The time budget lets {steps} start before the sensor or the logic has acted."
        ),
        "response_steps_in_parallel.at_demand": "{steps} all start at the demand, so only the slowest of them counts.",
        "response_step_instant": "The time budget allows 0 s for {steps}, and nothing acts at once.",
        "response_time_assumed": "Times are assumed for {steps}.",
    }
)
