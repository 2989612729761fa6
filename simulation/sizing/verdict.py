"""What a sizing says of the SIF that its bank drives."""

from collections.abc import Iterator

from sif_registry.design.simulations import Remark, Sifs, Simulation
from sifcalc.hydraulics import omissions
from sifcalc.hydraulics.sizing import validate
from simulation.linked_models import remarks_in
from simulation.models.sizing import Sizing
from simulation.sizing.services import stored_output, with_results

NOT_CHECKED = Remark(
    "bank_not_checked", "It gives no installed bottles, so nothing shows that the bank is large enough."
)


def simulations(sifs: Sifs) -> Iterator[Simulation]:
    for sizing in with_results(Sizing.objects.filter(sif__in=sifs, archived=False)).select_related("plant"):
        known = sizing.sif_id, "sizing", sizing.name, sizing.get_absolute_url()
        if output := stored_output(sizing):
            warnings = remarks_in(output, "warning") + [NOT_CHECKED] * (output["installed_bottles"] is None)
            left_out = omissions.of_sizing(validate(sizing.document))
            yield Simulation(*known, errors=remarks_in(output, "error"), warnings=warnings, omissions=left_out)
        else:
            yield Simulation(*known, outdated=True)
