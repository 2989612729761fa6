"""What this app registers. docs/hooks.md describes each hook."""

from django.db.models.signals import post_save

from core.concerns import Axis
from core.extensions import Link, menu, reactions, tabs
from core.inbox import inbox_sources
from core.panels import Panel, overview_cards
from operations.field import standings as field
from operations.operated import standings, verdicts
from operations.records import notices, schedule
from operations.response_times import measured_times
from sif_registry.verdicts import Judge, judges
from verification.models import Standing
from verification.timing.measured import measurement_sources

reactions.register(schedule.keep_current, order=500)
reactions.register(standings.follow_records, order=510)
reactions.register(field.follow_records, order=520)
post_save.connect(standings.follow_verification, sender=Standing)

judges[Axis.OPERATED].register(Judge(verdicts.verdicts, verdicts.wanting))
measurement_sources.register(measured_times)

menu.register(Link("As operated", "as-operated-list", "activity", "Operation"), order=305)
menu.register(Link("Test schedule", "test-schedule", "calendar", "Operation"), order=310)
menu.register(Link("Tests", "proof_test-list", "clipboard-check", "Operation"), order=315)
menu.register(Link("Procedures", "procedure-list", "list-check", "Operation"), order=320)
menu.register(Link("Deferrals", "deferral-list", "hourglass", "Operation"), order=325)
menu.register(Link("Demands and trips", "demand-list", "bolt", "Operation"), order=330)
menu.register(Link("Failures", "failure-list", "tool", "Operation"), order=335)
menu.register(Link("Bypasses", "bypass-list", "ban", "Operation"), order=340)
menu.register(Link("Field rates", "field-rate-list", "chart-dots", "Operation"), order=380)

tabs["sif"].register(Link("Records", "sif-operation", section="Operation"), order=600)
tabs["sif"].register(Link("As operated", "sif-as-operated", section="Operation"), order=610)
tabs["device"].register(Link("Field rates", "device-field-rates"), order=200)

overview_cards.register(Panel("operations/records/bypass_panel.html", notices.bypass_panel), order=50)
overview_cards.register(Panel("operations/records/tests_panel.html", notices.tests_panel), order=60)
inbox_sources.register(notices.waiting_deferrals)
