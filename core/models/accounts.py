from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.hashers import check_password
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils import timezone

from core.changes import SYSTEM, change
from core.models.base import GuardedQuerySet
from core.models.plants import Plant
from core.models.records import Record
from core.roles import Role


def fold_username(username: str) -> str:
    """One spelling for all that count as the same name."""
    return AbstractBaseUser.normalize_username(username).strip().upper().casefold()


class UserManager(BaseUserManager["User"]):
    def get_queryset(self) -> models.QuerySet["User"]:
        return GuardedQuerySet(self.model, using=self._db)

    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username__iexact=User.normalize_username(username or ""))


class User(Record, AbstractBaseUser):
    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    full_name = models.CharField(max_length=200, blank=True)
    email = models.EmailField(blank=True)
    is_active = models.BooleanField("active", default=True)
    is_superuser = models.BooleanField(
        "site administrator", default=False, help_text="Manages users, creates plants, and has every role in each."
    )

    objects: ClassVar[UserManager] = UserManager()  # type: ignore[assignment]

    USERNAME_FIELD = "username"
    record_type = "user"
    secret_fields = ("password",)
    usage_fields = ("last_login",)

    class Meta(Record.Meta):
        ordering = ["username"]

    def get_absolute_url(self) -> str:
        return reverse("user", args=[self.pk])

    def clean(self) -> None:
        super().clean()
        # Compared here because SQLite ignores the case of ASCII letters only.
        for other in User.objects.exclude(pk=self.pk).values_list("username", flat=True):
            if fold_username(other) == fold_username(self.username):
                raise ValidationError({"username": f"There is already a user {other}."})

    def check_password(self, raw_password: str) -> bool:
        def store_stronger_hash(password: str) -> None:
            with change(SYSTEM, "user.password_rehashed"):
                self.set_password(password)
                self.save()

        return check_password(raw_password, self.password, store_stronger_hash)


class Membership(Record):
    """One role of one user in one plant."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)
    ends_on = models.DateField(
        "last day", null=True, blank=True, help_text="The role lapses when this day ends, in UTC. Blank never does."
    )

    record_type = "membership"

    class Meta(Record.Meta):
        ordering = ["user__username", "role"]
        constraints = [models.UniqueConstraint(fields=["plant", "user", "role"], name="membership_once")]

    def __str__(self) -> str:
        return f"{self.user} as {self.role}"

    @property
    def owning_plant_id(self) -> int:
        return self.plant_id

    @property
    def has_ended(self) -> bool:
        return self.ends_on is not None and self.ends_on < timezone.now().date()

    @property
    def role_text(self) -> str:
        until = f" ({'ended' if self.has_ended else 'until'} {self.ends_on})" if self.ends_on else ""
        return self.get_role_display() + until


class Token(Record):
    """An API credential. Only its hash is stored."""

    user = models.ForeignKey(User, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    prefix = models.CharField(max_length=16, editable=False, help_text="The first characters, to tell tokens apart.")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    read_only = models.BooleanField(default=False)
    expires_at = models.DateTimeField("expires", null=True, blank=True)
    revoked = models.BooleanField(default=False, editable=False)
    last_used_at = models.DateTimeField("last used", null=True, editable=False)

    record_type = "token"
    secret_fields = ("digest",)
    usage_fields = ("last_used_at",)

    class Meta(Record.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.name} ({self.prefix}…)"

    @property
    def status(self) -> str:
        if self.revoked:
            return "revoked"
        return "expired" if self.expires_at and self.expires_at <= timezone.now() else "active"
