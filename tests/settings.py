"""The product's settings, with a throw-away data folder and cheap password hashes."""

import atexit
import os
import secrets
import shutil
import tempfile

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core has a test process already
os.environ["SIFLINE_DATA"] = tempfile.mkdtemp(prefix="sifline-test-")
atexit.register(shutil.rmtree, os.environ["SIFLINE_DATA"], ignore_errors=True)

from config.settings import *  # noqa: E402, F403
from config.settings import DATA_FOLDER, DATABASES  # noqa: E402

# Runs that share a PostgreSQL or Redis server must not meet there.
RUN_NAME = f"sifline_test_{secrets.token_hex(6)}"
JOB_QUEUE = RUN_NAME
REDIS_URL = ""  # jobs wait in the table; the tests marked `redis` turn the broker on

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # otherwise every test client scans all static files

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, not memory: threads and live servers then meet the locking that users meet.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_FOLDER / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": RUN_NAME}
