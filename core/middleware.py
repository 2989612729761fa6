"""What every request and answer goes through."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

Handler = Callable[[HttpRequest], HttpResponse]


def limit_request_size(respond: Handler) -> Handler:
    """Refuse a large body unread. Django would spool an upload of any size to disk, and gunicorn sets no limit."""

    def check(request: HttpRequest) -> HttpResponse:
        length = request.headers.get("Content-Length", "")
        if length.isdecimal() and (len(length) > 18 or int(length) > settings.MAX_REQUEST_BYTES):
            limit = settings.MAX_REQUEST_BYTES // 2**20
            return HttpResponse(f"A request may hold up to {limit} MB.\n", status=413, content_type="text/plain")
        return respond(request)

    return check


def keep_pages_current(respond: Handler) -> Handler:
    """On Back a browser shows its stored copy of a page unasked, and with it a pass that may be one no longer."""

    def mark(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if request.method == "GET" and response.get("Content-Type", "").startswith("text/html"):
            response.setdefault("Cache-Control", "private, no-store")
        return response

    return mark
