from typing import Any

from rest_framework import serializers

from core.concerns import Axis, Severity, Source


class ConcernSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="Stable. Later releases may add codes.")
    severity = serializers.ChoiceField(Severity.choices, help_text="An error puts a pass in doubt.")
    axis = serializers.ChoiceField(Axis.choices)
    source = serializers.ChoiceField(Source.choices, help_text="What it was found in.")  # type: ignore[assignment]
    message = serializers.CharField()
    path = serializers.CharField(help_text="The SIF's field at fault, or blank.")
    url = serializers.CharField(help_text="The page on which to put it right, or blank.")


class VerdictSerializer(serializers.Serializer[Any]):
    status = serializers.CharField()
    doubtful = serializers.BooleanField(help_text="It passes, but a concern on this axis is an error.")
    label = serializers.CharField(help_text="The words that pages and reports use.")  # type: ignore[assignment]
