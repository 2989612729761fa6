from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError

from core.errors import Refused
from core.extensions import Link


def single_sign_on_tab(route: str) -> list[Link]:
    return [Link("Single sign-on", route)] if settings.OIDC_ISSUER else []


@contextmanager
def refusals_on(form: forms.BaseForm) -> Iterator[None]:
    """Show a service's refusal at the top of the form. Leave the block by `return` on success."""
    try:
        yield
    except ValidationError as error:
        form.add_error(None, ValidationError(error.messages))
    except Refused as refusal:
        form.add_error(None, str(refusal))
