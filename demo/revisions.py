"""An approved revision of the ship's simplex shutdown, signed by role accounts that nobody can sign in to."""

from core.accounts.services import grant_role
from core.changes import SYSTEM, change
from core.models import Plant, User
from core.roles import Role
from sif_registry.models import Sif
from sif_registry.revisions import basis, services

DEVIATION = "Example deviation: the published study does not give all that an SRS needs. Accepted for the demo only."


def role_account(role: Role, plant: Plant) -> User:
    """An account that a real person holds under the same name is never made to sign."""
    name = f"demo-{role}"
    while (user := User.objects.filter(username__iexact=name).first()) and user.has_usable_password():
        name += "-example"
    if user is None:
        user = User(username=name, full_name=f"Demo {role}")
        user.set_unusable_password()
        with change(SYSTEM):
            user.save()
    if not plant.memberships.filter(user=user, role=role).exists():
        grant_role(user, role, plant, by=SYSTEM)
    return user


def load_revisions(plant: Plant) -> None:
    """Run it after all else that adds to SHIP-1, or the approval shows as overtaken."""
    engineer, approver = role_account(Role.ENGINEER, plant), role_account(Role.APPROVER, plant)
    sif = Sif.objects.get(plant=plant, tag="SHIP-1")
    deviation = DEVIATION if basis.shortfalls(basis.freeze(sif, brief=True)) else ""
    revision = services.start_revision(sif, by=engineer, summary="Example: first issue.", deviation=deviation)
    services.submit_revision(revision, by=engineer)
    comment = "Example comment: the failure rates agree with the study's table."
    services.approve_revision(revision, by=approver, content_hash=revision.content_hash, comment=comment)
