from typing import Any

from django import forms

from core.pages import RecordForm
from core.quantities import QuantityFormField
from lopa.criteria.ratings import column_labels
from lopa.models.criteria import RATINGS, RiskPolicy, Severity
from sifcalc.units import Dimension


class EdgesField(forms.Field):
    def prepare_value(self, value: Any) -> Any:
        return "; ".join(f"{edge:.12g}" for edge in value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[float]:
        edge = QuantityFormField(dimension=Dimension.FREQUENCY, positive=True)
        return [edge.clean(part) for part in (value or "").split(";") if part.strip()]


class MatrixForm(RecordForm):
    frequency_bands = EdgesField(
        label="Edges between the columns",
        help_text="Per year, rising, with semicolons between. A column whose edges change goes back to automatic.",
    )

    class Meta:
        model = RiskPolicy
        fields = ["frequency_bands"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.edges = self.instance.frequency_bands
        levels = Severity.objects.filter(plant=self.instance.plant, archived=False).values_list("level", flat=True)
        self.levels, self.columns = sorted(set(levels), reverse=True), column_labels(self.edges)
        for level in self.levels:
            stored = self.instance.cell_colours.get(str(level), [""] * len(self.columns))
            for column, heading in enumerate(self.columns):
                label = f"Level {level}, {heading}"
                self.fields[f"cell-{level}-{column}"] = forms.ChoiceField(
                    label=label,
                    choices={"": "Automatic"} | RATINGS,
                    required=False,
                    initial=stored[column],
                    widget=forms.Select({"aria-label": label}),
                )

    def grid(self) -> list[tuple[int, list[forms.BoundField]]]:
        return [(level, [self[f"cell-{level}-{n}"] for n in range(len(self.columns))]) for level in self.levels]

    def clean(self) -> dict[str, Any]:
        data = super().clean()
        old = {span: column for column, span in enumerate(_spans(self.edges))}
        spans = _spans(data.get("frequency_bands", self.edges))
        rows = {str(level): [data.get(f"cell-{level}-{old.get(span)}", "") for span in spans] for level in self.levels}
        self.instance.cell_colours = {level: row for level, row in rows.items() if any(row)}
        return data


def _spans(edges: list[float]) -> list[tuple[float | None, float | None]]:
    return list(zip([None, *edges], [*edges, None], strict=True))
