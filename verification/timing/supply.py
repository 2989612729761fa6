"""How a program gives the times of its own simulation to a SIF's time budget."""

from collections.abc import Mapping

from core.access import require
from core.changes import Actor, change
from sif_registry.models import Sif
from sif_registry.models.timing import SuppliedTimes
from sif_registry.schemas.timing import kept_seconds, kept_times, one_line
from sifcalc.timing.document import MAX_NAME


def supply_times(
    sif: Sif,
    source: str,
    times: Mapping[str, float | str] | None,
    *,
    by: Actor,
    url: str = "",
    total: float | None = None,
) -> None:
    """Replace all that `source` says of the steps of `sif`. The SIF is verified again once the change commits.

        supply_times(sif, "Disconnect", {"Close ram": 21.4, "Unlatch": "It stalls at 40 % of its stroke."}, by=SYSTEM)
        supply_times(sif, "Disconnect", None, by=user)  # its inputs changed: the times are out of date
        supply_times(sif, "Disconnect", {}, by=user)  # archived, renamed or moved to another SIF: it says nothing

    `source` is the simulation's name as users know it, and `url` the path of its page (blank keeps the last).
    It must not be that of a hydraulic sequence of the SIF, whose own times count instead.
    `times` gives each step, by name, either its own duration in seconds, from the end of the steps that it waits for
    to its own end, or the reason why it failed. `total` is the seconds from the simulation's start to its last end:
    the SIF is incomplete if the budget orders the same steps so that they take less.

    A step of the budget takes the times of its own name, whatever the case and spacing, from every source of the SIF.
    The longest counts, a time entered in the budget among them. A failed step fails the SIF. One that is out of
    date, or that the budget lacks, leaves it incomplete. Times may be supplied to a SIF in service.

    Call it with None inside the change that alters the simulation's inputs, so that an old time is never shown as
    current. `by` is SYSTEM or an engineer. A call that changes nothing leaves no event. Bad times raise DocumentError.
    """
    require(by, SuppliedTimes.write_role, sif.plant)
    source = one_line(source, MAX_NAME)
    if not source:
        raise ValueError("A source of times needs a name.")
    with change(by):
        record = SuppliedTimes.objects.filter(sif=sif, source=source).first()
        if record is None and not times:
            return
        record = record or SuppliedTimes(plant=sif.plant, sif=sif, source=source)
        record.url, record.outdated = url or record.url, times is None
        if times is not None:
            record.times = kept_times(times)
            record.total = None if total is None else kept_seconds(total)
            record.archived = not times
        record.save()
