from core import extensions
from core.extensions import Link


def register_links() -> None:
    from lopa.criteria.cautions import determination_cautions, scenario_cautions, sifs_cautioned_by
    from sif_registry.design.cautions import add_cautions
    from verification.concerns import add_reach

    add_cautions("scenario", scenario_cautions)
    add_cautions("determination", determination_cautions)
    add_reach(sifs_cautioned_by)
    extensions.add_to_menu(
        Link("Risk matrix", "risk-matrix", 140, "layout-grid", "Analysis"),
        Link("Risk criteria", "risk-criteria", 150, "scale", "Analysis"),
    )
