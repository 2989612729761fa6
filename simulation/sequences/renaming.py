"""A renamed step of a sequence goes on giving its time to the same step of the SIF's time budget."""

from typing import Any, NamedTuple

from sif_registry.design.identity import with_ids
from sif_registry.design.matching import Clue, pair_up
from sif_registry.design.response import places_in
from sif_registry.design.simulations import Simulation
from sif_registry.schemas.timing import TimeBudget
from sifcalc.errors import DocumentError
from sifcalc.hydraulics.sequence import validate
from sifcalc.timing.document import name_key
from simulation.models.sequences import HydraulicSequence


class Step(NamedTuple):
    name: str
    actuators: frozenset[str]
    content: tuple[Any, ...]  # its delay, and its actuators' data


# A sequence is a calculation document, which holds no ids. So a step is known by its name and by what it moves.
CLUES = [
    Clue(lambda step: [(name_key(step.name), step.actuators)]),
    Clue(lambda step: [(name_key(step.name), step.content)]),
    Clue(lambda step: filter(None, [step.actuators])),
    Clue(lambda step: [name_key(step.name)]),
    Clue(lambda step: [step.content]),
]


def follow_renamed_steps(sequence: HydraulicSequence) -> None:
    """Sets `budget_steps`, on a sequence that is about to be saved."""
    stored = HydraulicSequence.objects.filter(pk=sequence.pk).select_related("sif").first()
    if stored is None or (stored.sif_id, stored.document) == (sequence.sif_id, sequence.document):
        return
    sequence.budget_steps = {}
    if stored.sif is None or stored.sif_id != sequence.sif_id:
        return
    new, old = _steps_of(sequence.document), _steps_of(stored.document)
    budget = TimeBudget.read(with_ids(stored.sif.time_budget))
    times: Any = {step.name: 0.0 for step in old}
    places = places_in(
        budget, Simulation(stored.sif.pk, "sequence", "", "", times=times, budget_steps=stored.budget_steps)
    )
    for number, was in pair_up(new, old, CLUES).items():
        name, former = new[number].name, old[was].name
        if former in places and (name_key(name) != name_key(former) or former in stored.budget_steps):
            sequence.budget_steps[name] = budget.steps[places[former]].id


def _steps_of(document: Any) -> list[Step]:
    try:
        circuit = validate(document)
    except DocumentError:  # stored by an engine that was less strict
        return []
    steps = []
    for step in circuit.steps:
        own = [each for each in circuit.actuators if each.step == step.name]
        data = sorted(each.model_dump_json(exclude={"name", "step"}) for each in own)
        steps.append(Step(step.name, frozenset(each.name for each in own), (step.delay, *data)))
    return steps
