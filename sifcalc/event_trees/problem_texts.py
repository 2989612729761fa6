"""The words with which an `event_tree` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "duplicate.barrier": "Another barrier is named {name}.",
        "mismatch.model_fork": "A fork on a SIF or fault tree has two branches: its failure, and the rest.",
        "mismatch.sum": "The probabilities of this fork add up to {total}. They must add up to 1.",
        "needed.outcome": "Name the outcome, or split this end into branches.",
        "needed.probabilities": "Give a probability to every branch of this fork but one, which takes the rest.",
        "needed.top": "{name} has {count} top events. Choose one.",
        "needed.value_of_downtime": "Give the value of a day of downtime, or 0 to leave downtime out of the loss.",
        "needed.value_of_fatality": "Give the value of a fatality, or 0 to leave fatalities out of the loss.",
        "not_allowed.on_fork": "Only an end has {key}. This splits into branches.",
        "not_allowed.top": "A top event goes with a fault tree.",
        "one_of.frequency": "Give either a frequency or a pool of sources.",
        "out_of_order.barrier": "Choose a barrier that comes after {barrier}.",
        "too_few.branches": "A fork needs at least two branches.",
        "too_many.branches": "A tree has at most {most} branches.",
        "too_many.forks": "A path has at most {most} forks.",
        "too_small.weights": "At least one weight must be greater than zero.",
        "unknown_choice.model_kind": 'A model is a "sif" or a "fault_tree" document.',
        "unknown_name.gate": "{name} has no gate {top}.",
        "unknown_name.model": "{name} is not one of the models.",
        "unsupported.mode": "Only a SIF in low demand has a probability of failure on demand.",
        "unsupported.reserved_operator": "Its PFD leaves out the operator. Give the operator an error probability.",
    }
)
