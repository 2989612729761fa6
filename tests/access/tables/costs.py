from demo.event_trees import STRUCTURE
from lopa.models.costs import CostOption, CostStudy
from lopa.models.event_trees import EventTree
from tests.access.rows import MEMBERS, SECRET, record_api, record_pages, row
from tests.factories import make, make_sif

ROWS = {
    **record_pages("coststudy"),
    **record_pages("costoption"),
    **record_api("cost-studies", "coststudy"),
    **record_api("cost-options", "costoption"),
    **{
        route: row("coststudy", get=MEMBERS)
        for route in ("coststudy-document", "api:cost-studies-document", "api:cost-studies-result")
    },
}


def records(plant):
    tree = make(EventTree, plant, name=f"{SECRET} costed", structure=STRUCTURE)
    study = make(CostStudy, plant, name=SECRET, event_tree=tree, lifetime="25 y", discount_rate=0, trip_downtime=0)
    sif = make_sif(plant, tag="COSTED")
    option = make(CostOption, plant, study=study, name=SECRET, sif=sif, installation_cost=1)
    return {"coststudy": study, "costoption": option}
