"""Lets a test register with a hook for its own duration."""


def for_this_test(monkeypatch, hook, *, emptied=False):
    monkeypatch.setattr(hook, "registrations", [] if emptied else hook.registrations)
    return hook
