"""Procedures, the schedule, and the records of tests, demands, failures, bypasses and deferrals."""


def register_links() -> None:
    from core import extensions, inbox, panels
    from core.extensions import Link
    from operations.records import notices, schedule

    extensions.react_to_changes(schedule.keep_current)
    extensions.add_to_menu(
        Link("Test schedule", "test-schedule", 310, "calendar", "Operation"),
        Link("Tests", "proof_test-list", 315, "clipboard-check", "Operation"),
        Link("Procedures", "procedure-list", 320, "list-check", "Operation"),
        Link("Deferrals", "deferral-list", 325, "hourglass", "Operation"),
        Link("Demands and trips", "demand-list", 330, "bolt", "Operation"),
        Link("Failures", "failure-list", 335, "tool", "Operation"),
        Link("Bypasses", "bypass-list", 340, "ban", "Operation"),
    )
    extensions.add_tab("sif", Link("Records", "sif-operation", 600, section="Operation"))
    panels.add_overview_panel(panels.Panel("operations/records/bypass_panel.html", notices.bypass_panel, 50))
    panels.add_overview_panel(panels.Panel("operations/records/tests_panel.html", notices.tests_panel, 60))
    inbox.add_inbox_source(notices.waiting_deferrals)
