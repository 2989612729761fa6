from core.jobs import run_pending_jobs
from core.results.catching_up import find_what_was_left


def catch_up():
    """What a worker does when it starts. Returns the number of turns that its jobs took."""
    find_what_was_left()
    return run_pending_jobs()
