"""The words with which a `sif` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "blank.optional": "This is blank, and a blank is never taken as zero. Give a value, or leave the key out.",
        "mismatch.channels": "{vote} needs {needed} channels, but there are {count}.",
        "mismatch.groups": "{vote} needs {needed} groups, but there are {group_count}.",
        "mismatch.instrument": "{tag} is one instrument, but its data differ from those at {path}: {differing}.",
        "mismatch.total_rate": (
            "The four rates add up to {parts} /h, more than the stated total of {total} /h. The largest is {largest}."
        ),
        "needed.beta": "beta is required in a redundant vote, on the group or on each element.",
        "needed.certified_figure": "{reason}, so this certificate needs its {key}.",
        "needed.demand_rate": (
            "An operator's PFH is the error probability times the demand rate, so give a demand rate above zero."
        ),
        "needed.for_curve": "PFD(t) cannot be drawn. {reason}",
        "needed.groups": "groups is required, with at least one group.",
        "needed.lambda_du": (
            "lambda_du is required: a blank is never taken as zero. For a unit known only by its certificate, give "
            "pfd_avg or pfh instead."
        ),
        "needed.mttr": "mttr is required where there are detected dangerous failures (lambda_dd).",
        "needed.operator_figure": (
            "An operator is never taken as perfect. Give reserved: true, an error_probability, or groups."
        ),
        "needed.proof_test_interval": "proof_test_interval is required, on the group or on each element.",
        "needed.target_for_reserve": "A reserved operator takes a share of the requirement, so give a target.",
        "not_allowed.operator_vote": "An operator without groups has no vote.",
        "not_allowed.outside_operator": "Only an operator subsystem takes {key}.",
        "not_allowed.source": "Where there are groups, give the source on each element.",
        "one_of.channels": "Give either channel (N identical ones) or channels (a list of N).",
        "one_of.operator_figure": "Give only one of reserved, error_probability and groups.",
        "one_of.rates_or_certificate": "Give dangerous failure rates or a certificate's pfd_avg and pfh, not both.",
        "out_of_range.fraction": "Expected a fraction from 0 to 1.",
        "out_of_range.hft": "Expected a fault tolerance from 0 to {most}.",
        "out_of_range.reserve": "A reserved operator needs a share above 0 and below 100 %.",
        "out_of_range.sil": "Expected a SIL from 1 to 4.",
        "too_large.bypass": "A bypass must be shorter than the proof-test interval.",
        "too_large.duration": "At most {most} years are allowed.",
        "too_large.partial_test_coverage": (
            "A partial test cannot find more ({found} %) than the proof test ({proof} %)."
        ),
        "too_large.rate": '{rate} failures an hour is not a plausible rate. If it is in FIT, write "{rate} FIT".',
        "too_large.shares": "The shares add up to {total} %. At most 100 % can be given out.",
        "too_many.channels": "A group has at most {most} channels.",
        "too_many.elements": "A SIF has at most {most} elements, counting every channel.",
        "too_many.shared_instruments": (
            "At most {most} instruments can be used in more than one channel. Instruments that always appear "
            "together count as one."
        ),
        "too_many.subsystems": "At most {most} are allowed here.",
        "too_many.tests": (
            "A test every {interval} is more than {most} tests in the mission. A bare number is hours; a test this "
            "frequent is a diagnostic (lambda_dd)."
        ),
        "too_much_work.timeline": (
            "This SIF has too many tests, channels and shared instruments together to follow through time. Shorten "
            "the mission, use intervals that are multiples of each other, or split the function."
        ),
        "too_small.interval": "At least {least} h is needed.",
        "too_small.rrf": "A risk reduction factor is at least 1. For a probability use pfd.",
        "too_small.zero": "Must be greater than zero.",
        "unknown_choice.type": "Expected A or B.",
        "unsupported.1oo2d_over_groups": "1oo2D is a vote over channels. Across groups use 1oo2.",
        "unsupported.table_d5": "Table D.5 has no factor for {vote}: it ends at five channels.",
        "unsupported.trip_in_1oo2d": "1oo2D switches to the other channel on a detected fault. To trip, use 1oo2.",
    }
)
