from django.apps import AppConfig


class SimulationConfig(AppConfig):
    name = "simulation"

    def ready(self) -> None:
        from simulation import linked_models, nets, runs, sequences, sizing
        from verification.concerns import add_check

        for part in (runs, nets, sizing, sequences):
            part.register_links()
        add_check(linked_models.model_concerns, reaches=linked_models.linked_sifs)
