"""The simulation app's records in a plant file."""

from core.exchange.formats import PlantFileRecord, plain_format
from simulation.models.nets import PetriNet
from simulation.models.sequences import HydraulicSequence
from simulation.models.sizing import Sizing
from simulation.nets.services import save_net
from simulation.sequences.services import import_sequence
from simulation.sizing.services import save_sizing

RECORDS: list[PlantFileRecord] = [
    plain_format(PetriNet, save_net, references={"document": {}}),
    plain_format(HydraulicSequence, import_sequence, references={"document": {}, "budget_steps": {}}),
    plain_format(Sizing, save_sizing, references={"document": {}}),
]
