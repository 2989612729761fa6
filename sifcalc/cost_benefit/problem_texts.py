"""The words with which a `cost_benefit` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "duplicate.option": "Another option is called {name}.",
        "needed.downtime_cost": "Give this, or the downtime of a trip would cost nothing.",
        "needed.for_spurious_trips": "Give this, as spurious trips are counted.",
        "needed.trip_downtime": "Give the downtime of a trip, to count spurious trips.",
        "too_large.amount": "This is above the limit of {most}.",
        "too_small.lifetime": 'This is under a year. A bare number is hours: write years as "25 y".',
        "too_small.loss": "This is less than the fatalities alone are worth. Include them.",
    }
)
