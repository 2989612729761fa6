from django.db import connection

from backup.archive import Head
from core import extensions
from core.audit.chain import ChainReport, check_trail


def heads() -> list[Head]:
    with connection.cursor() as cursor:
        cursor.execute("SELECT chain, sequence, hash FROM core_audithead ORDER BY chain")
        return [Head(chain=chain, sequence=sequence, hash=last) for chain, sequence, last in cursor.fetchall()]


def audit() -> tuple[list[ChainReport], list[str]]:
    """The intact chains, and the faults that `sifline audit` would report."""
    reports = check_trail()
    faults = [report.fault for report in reports if report.fault]
    faults = faults or [fault for check in extensions.audit_checks for fault in check()]
    return [report for report in reports if not report.fault], faults
