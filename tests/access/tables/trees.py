from core.changes import SYSTEM
from demo.bus import TREE
from tests.access.rows import ENGINEERS, MEMBERS, SECRET, record_api, record_pages, row
from tests.factories import make
from verification.models import FaultTree, Retrofit
from verification.trees.retrofit import save_study

ROWS = {
    **record_pages("tree"),
    "tree-import": row(get=ENGINEERS, write=ENGINEERS),
    "tree-preview": row(write=ENGINEERS),
    "tree-solve": row("tree", write=ENGINEERS),
    "tree-export": row("tree", get=MEMBERS),
    **record_api("fault-trees", "tree"),
    "api:fault-trees-import": row(write=ENGINEERS),
    **{f"api:fault-trees-{part}": row("tree", get=MEMBERS) for part in ("result", "document", "export")},
    **{
        f"{route}{part}": row("sif", get=MEMBERS)
        for route in ("sif-tree", "api:sifs-fault-tree")
        for part in ("", "-export")
    },
    **record_pages("retrofit"),
    "retrofit-steps": row("retrofit", write=ENGINEERS),
    **record_api("retrofits", "retrofit"),
    "api:retrofits-result": row("retrofit", get=MEMBERS),
    "api:retrofits-apply": row("retrofit", write=ENGINEERS),
}


def records(plant):
    tree = make(FaultTree, plant, name=SECRET, document=TREE)
    return {"tree": tree, "retrofit": save_study(Retrofit(plant=plant, tree=tree, name=SECRET), by=SYSTEM)}
