from pytest import approx  # noqa: PT013

from core.audit.chain import check_trail
from core.models import AuditEvent
from demo import load_demo
from sif_registry.models import DeviceModel, Sif
from tests.factories import result_of


def test_the_demo_reproduces_the_published_studies_and_loads_once(demo):
    results = {sif.tag: result_of(sif) for sif in Sif.objects.all()}

    # Published figures; the heater trip's are those of a separate implementation (docs/validation.md).
    heater = results["105-UC-010-1"]
    assert (heater.status, heater.pfd_avg) == ("pass", approx(2.26687e-3, rel=0.005))
    assert heater.sif.results.last().pfd_avg == approx(5.6397e-3, rel=0.005)
    assert (results["EDS-001"].status, results["EDS-001"].pfh) == ("pass", approx(1.89e-7, abs=5e-10))
    assert (results["SHIP-1"].status, results["SHIP-1"].pfd_avg) == ("pass", approx(0.03285, abs=5e-6))
    assert (results["SHIP-2"].status, results["SHIP-2"].pfd_avg) == ("fail", approx(0.00802, abs=5e-6))
    assert not DeviceModel.objects.filter(is_example=False).exists()
    assert not any(report.fault for report in check_trail())

    events = AuditEvent.objects.count()
    load_demo()
    assert AuditEvent.objects.count() == events
