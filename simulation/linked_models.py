"""What sizings and sequences have in common as evidence for a SIF."""

from collections.abc import Iterator

from django.db.models import QuerySet

from core.changes import Change, Saved
from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.design.simulations import Remark, linked_to
from sif_registry.models import Sif
from sifcalc.documents import Json
from simulation.models.sequences import HydraulicSequence
from simulation.models.sizing import Sizing
from verification.concerns import Subject
from verification.outdating import verify_again

BEARING_ON_THE_SIF = {"name", "sif", "document", "archived"}
WARNING = sif_concern("hydraulics_warning", Severity.WARNING, Source.SIMULATION)
IDEALISED = sif_concern("hydraulics_idealised", Severity.INFO, Source.SIMULATION)
SET_ASIDE = sif_concern("hydraulics_set_aside", Severity.WARNING, Source.SIMULATION)


def remarks_in(output: Json, severity: str) -> list[Remark]:
    of_steps = {step["status"] for step in output.get("steps", ())}
    found = (each for each in output["findings"] if each["severity"] == severity)
    return [Remark(each["code"], each["message"], each["code"] in of_steps) for each in found]


def linked_sifs(saved: Saved) -> QuerySet[Sif] | None:
    """Both the SIF that a model names and the one that it named before."""
    model = saved.record
    if isinstance(model, HydraulicSequence | Sizing) and (saved.created or saved.fields & BEARING_ON_THE_SIF):
        return Sif.objects.filter(pk__in=[pk for pk in (saved.before.get("sif"), model.sif_id) if pk])
    return None


def announce_result(own: Change, model: HydraulicSequence | Sizing) -> None:
    if model.sif_id and not model.archived:
        verify_again(own, model.sif_id, f"The {model._meta.verbose_name} {model} has a new result.")


def model_concerns(subject: Subject) -> Iterator[Concern]:
    """What changes no verdict. Errors are not here: they are in the SIF's document."""
    if not (pk := subject.sif.pk):
        return
    for model in linked_to([pk])[pk]:
        yield from (WARNING(f"{model}: {warning.message}", url=model.url) for warning in model.warnings)
        if model.omissions:
            message = f"{model} may be optimistic, as it is calculated without {', '.join(model.omissions)}."
            yield IDEALISED(message, url=model.url)
    for kind in (HydraulicSequence, Sizing):
        for archived in kind.objects.filter(sif=pk, archived=True).select_related("plant").order_by("pk"):
            last = archived.results.first()
            if last and (errors := remarks_in(last.output, "error")):
                message = (
                    f"The archived {kind._meta.verbose_name} {archived} no longer counts, but its last result had an "
                    f"error. {errors[0].message} If it no longer describes this SIF, unlink it."
                )
                yield SET_ASIDE(message, url=archived.get_absolute_url())
