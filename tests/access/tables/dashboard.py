from tests.access.rows import MEMBERS, SIGNED_IN, row

ROWS = {
    "dashboard": row(get=SIGNED_IN),
    "plant-dashboard": row(get=MEMBERS),
    "plant-assumptions": row(get=MEMBERS),
    "engine-changes": row(get=SIGNED_IN),
    "plant-engine-changes": row(get=MEMBERS),
    "api:engine-changes": row(get=SIGNED_IN),
    "api:dashboard": row(get=SIGNED_IN),
    "api:plants-dashboard": row(get=MEMBERS),
}
