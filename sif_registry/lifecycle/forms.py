from datetime import date

from django import forms

from core.pages import Fieldset, RecordForm
from core.pages.forms import MAX_REASON, reason_field
from sif_registry.models.lifecycle import Assessment, AssessmentFinding, Phase
from sif_registry.service_dates import why_impossible


class PhaseForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    phase = forms.ChoiceField(label="Move to", choices=Phase.choices)
    on = forms.DateField(
        label="Day of entering or leaving service", required=False, widget=forms.DateInput({"type": "date"})
    )
    reason = reason_field()

    def clean_on(self) -> date | None:
        day: date | None = self.cleaned_data["on"]
        if reason := why_impossible(day):
            raise forms.ValidationError(f"{day} {reason}. Check the year.")
        return day


class EvidenceForm(forms.Form):
    file = forms.FileField(help_text="Any type, up to 25 MB.")
    title = forms.CharField(max_length=200, required=False, help_text="Blank takes the file's name.")
    phase = forms.ChoiceField(choices=Phase.choices)


class ProposalForm(forms.Form):
    title = forms.CharField(max_length=200)
    reason = forms.CharField(max_length=MAX_REASON, widget=forms.Textarea({"rows": 2}))


class StepForm(forms.Form):
    version = forms.IntegerField(widget=forms.HiddenInput)
    comment = forms.CharField(max_length=MAX_REASON, required=False, widget=forms.Textarea({"rows": 2}))


class AssessmentForm(RecordForm):
    fieldsets = [Fieldset("Assessment", ["sif", "stage", "held_on", "conclusion", "assessors", "summary"])]

    class Meta:
        model = Assessment
        fields = ["sif", "stage", "held_on", "conclusion", "assessors", "summary"]


class FindingForm(RecordForm):
    fieldsets = [Fieldset("Finding", ["assessment", "severity", "title", "owner", "due_date", "closed", "resolution"])]

    class Meta:
        model = AssessmentFinding
        fields = ["assessment", "severity", "title", "owner", "due_date", "closed", "resolution"]
