"""Clients that save without pause while a fault strikes."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import requests

from tests.processes import PATIENCE, wait_until

GAP = 0.02  # seconds. SQLite's lock is not fair, so each client leaves the other a gap


@contextmanager
def stream_of_saves(site, between_rates=GAP):
    """One client changes the rate and one posts events. The block starts once each has had answers.

    It must cut both off. The list that it is given then holds the error at which each stopped.
    """
    stop, errors = threading.Event(), []

    def repeat(save, pause):
        try:
            while not stop.wait(pause):
                save()
        except requests.RequestException as error:
            errors.append(error)

    version, lists = site.version, len(site.receipts)
    with ThreadPoolExecutor() as pool:
        clients = [pool.submit(repeat, site.change_rate, between_rates), pool.submit(repeat, site.post_events, GAP)]
        try:
            wait_until(lambda: errors or (site.version >= version + 2 and len(site.receipts) >= lists + 2))
            assert not errors
            yield errors
            for client in clients:
                client.result(PATIENCE)
        finally:
            stop.set()
