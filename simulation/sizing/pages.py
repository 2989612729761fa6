from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from core import charts
from core.changes import Actor
from core.downloads import document_download
from core.pages import Column, DetailView, RecordPages, RecordView, Section
from core.pages.detail import Fact
from sifcalc.documents import Json
from sifcalc.errors import DocumentError
from sifcalc.hydraulics.sizing import report
from sifcalc.hydraulics.units import Measure, System, convert, show, unit_of
from simulation.models.sizing import Sizing
from simulation.sizing.forms import BANK, DEPTH, SYSTEMS, SizingForm
from simulation.sizing.services import current_output, save_sizing, stored_output, with_results

CURVES = (("isothermal", "Slow (isothermal)", "solid"), ("adiabatic", "Rapid (adiabatic)", "dot"))


def discharge_chart(output: Json, system: str) -> Json:
    def volume(amount: float) -> float:
        return convert(amount, Measure.VOLUME, system)

    def pressure(level: float) -> float:
        return convert(level, Measure.ABSOLUTE_PRESSURE, system)

    traces = []
    for key, label, dash in CURVES:
        curve = output["curves"][key]
        traces.append(
            charts.line(label, map(volume, curve["volume"]), map(pressure, curve["pressure"]), line={"dash": dash})
        )
    needed, grey = volume(output["functional_volume"]), "#4a5568"
    vertical_line = {"type": "line", "yref": "paper", "y0": 0, "y1": 1, "x0": needed, "x1": needed}
    caption = {"text": "Functional volume", "textposition": "end", "textangle": 0, "xanchor": "right", "yanchor": "top"}
    shapes = [
        charts.level(pressure(output["minimum_operating_pressure"]), "Minimum operating pressure"),
        vertical_line
        | {"line": {"color": grey, "width": 1.5, "dash": "dash"}, "label": caption | {"font": {"color": grey}}},
    ]
    x = charts.axis(f"Fluid drawn, {unit_of(Measure.VOLUME, system)}", rangemode="tozero")
    y = charts.axis(f"Pressure, {unit_of(Measure.ABSOLUTE_PRESSURE, system)}", tickformat=",~r")
    return charts.figure(traces, x=x, y=y, shapes=shapes, showlegend=True)


def key_figures(output: Json, system: str) -> list[tuple[str, str]]:
    rows = (
        ("Functional volume", "functional_volume", Measure.VOLUME),
        ("Usable volume", "usable_volume", Measure.VOLUME),
        ("Shear pressure", "shear_pressure", Measure.PRESSURE_DIFFERENCE),
        ("Operating pressure", "operating_pressure", Measure.PRESSURE_DIFFERENCE),
        ("Hydrostatic head", "hydrostatic_head", Measure.PRESSURE_DIFFERENCE),
        ("Minimum operating", "minimum_operating_pressure", Measure.ABSOLUTE_PRESSURE),
        ("Charged", "charged_pressure", Measure.ABSOLUTE_PRESSURE),
    )
    figures = [(label, show(output[key], measure, system)) for label, key, measure in rows if output[key]]
    efficiency = f"{output['volumetric_efficiency'] * 100:.2f} %"
    return [*figures, ("Governed by", output["governing_actuator"]), ("Volumetric efficiency", efficiency)]


class ResultView(DetailView):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        try:
            output = current_output(self.record)
        except DocumentError as error:
            return super().get_context_data(problems=error.problems, **context)
        asked = self.request.GET.get("units", "")
        system = asked if asked in tuple(System) else output["units"]
        context |= {
            "output": output,
            "system": system,
            "systems": SYSTEMS,
            "needed": report.counted(output["bottles"]),
            "verdict": report.verdict(output, system),
            "findings": [(each["severity"], each[system]) for each in output["findings"]],
            "state_columns": [column[0] for column in report.STATE_COLUMNS],
            "states": report.state_rows(output, system),
            "working": [each | each[system] for each in output["working"]],
            "figures": key_figures(output, system),
            "figure": discharge_chart(output, system),
        }
        return super().get_context_data(**context)


class DocumentView(RecordView):
    model = Sizing

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return document_download(self.record.document, f"sizing-{self.record.pk}.json")


def _figure(key: str) -> Any:
    return lambda sizing: (stored_output(sizing) or {}).get(key)


def _bank(sizing: Sizing) -> str:
    if (output := stored_output(sizing)) is None:
        return "Open to calculate"
    if any(each["code"] == "ideal_gas_out_of_range" for each in output["findings"]):
        return "Needs Method B"
    return {True: "Enough", False: "Too few bottles", None: ""}[output["sufficient"]]


class SizingPages(RecordPages):
    model, segment, form, icon = Sizing, "sizings", SizingForm, "gauge"
    introduction = "Accumulator banks by API 16D, from the actuators that they drive."
    advice = "List the actuators of a valve or a preventer stack, and get the bottles and the precharge that they need."
    columns = [
        "name",
        "sif",
        Column("method", "Method", lambda sizing: sizing.document["method"]),
        Column("bottle", "Bottle", lambda sizing: sizing.document["bottle_volume"], numeric=True),
        Column("bottles", "Bottles needed", _figure("bottles"), numeric=True),
        Column("installed", "Installed", lambda sizing: sizing.document.get("installed_bottles"), numeric=True),
        Column("bank", "Bank", _bank),
    ]
    search, filters = ["name", "description"], ["sif"]
    detail_view = ResultView
    templates = {
        "detail": "simulation/sizing/detail.html",
        "new": "simulation/sizing/form.html",
        "edit": "simulation/sizing/form.html",
    }

    def queryset(self) -> QuerySet[Any]:
        return with_results(super().queryset())

    def sections_for(self, record: Sizing) -> list[Section]:
        fields, document = SizingForm.base_fields, record.document
        given = [
            Fact(str(fields[key].label or key.replace("_", " ").capitalize()), document[key])
            for key in (*BANK, *DEPTH)
            if document.get(key)
        ]
        return [Section("Inputs", ["sif", "description", *given])]

    def save(self, record: Sizing, *, by: Actor, reason: str) -> None:
        save_sizing(record, by=by, reason=reason)
