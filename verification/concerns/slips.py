"""Likely slips that flatter a design. The engine cannot see them, since they show only beside the records."""

import re
import unicodedata
from collections.abc import Iterator

from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.models.library import Library
from sif_registry.schemas.design import Element, Group
from sifcalc.units import Dimension, format_quantity
from verification.concerns.checks import Subject

SEVERAL_TAGS = sif_concern("several_tags_as_one", Severity.WARNING, Source.INPUTS)
LOOK_ALIKE_TAGS = sif_concern("look_alike_tags", Severity.WARNING, Source.INPUTS)
COVERAGE_ABOVE_DEVICE = sif_concern("coverage_above_device", Severity.WARNING, Source.INPUTS)
COVERAGES = {"proof_test_coverage": "proof-test coverage", "partial_test_coverage": "partial-test coverage"}
_AS_LATIN = str.maketrans("авекмнорстухαβεζηικμνορτυχ", "abekmhopctyxabezhikmnoptyx")  # Cyrillic and Greek capitals
_SEVERAL_TAGS = re.compile(r"[,;&]|\d[a-z]\s*/\s*[a-z]$|\d\s*/\s*\d+$", re.IGNORECASE)


def _skeleton(tag: str) -> tuple[str, ...]:
    """The words and numbers of a tag, without separators or leading zeros, and with Latin for letters that look it."""
    parts = re.findall(r"\d+|[^\W\d_]+", unicodedata.normalize("NFKC", tag).casefold().translate(_AS_LATIN))
    return tuple(part.lstrip("0") for part in parts)


def doubtful_tags(subject: Subject) -> Iterator[Concern]:
    first_spelling: dict[tuple[str, ...], tuple[str, str]] = {}
    for place, element in subject.design.elements():
        for channel in range(len(element.instruments)):
            path, tag = f"design.{place}.instruments.{channel}", subject.library.tag_in(element, channel)
            if _SEVERAL_TAGS.search(tag):
                yield SEVERAL_TAGS(f"“{tag}” reads as several tags, but counts as one instrument.", path=path)
            subsystem = place.partition(".groups")[0]
            twin, twins_subsystem = first_spelling.setdefault(_skeleton(tag), (tag, subsystem))
            if twin and tag and twin.casefold() != tag.casefold():
                message = f"{tag} and {twin} count as two instruments. If they are one, spell them alike."
                # Within one subsystem, they may be what makes it look redundant.
                yield LOOK_ALIKE_TAGS(
                    message, path=path, severity=Severity.ERROR if subsystem == twins_subsystem else ""
                )


def coverages_above_the_device(subject: Subject) -> Iterator[Concern]:
    for path, group in subject.design.groups():
        for place, element in group.elements():
            yield from _coverages_of(group, element, f"design.{path}", place, subject.library)


def _coverages_of(group: Group, element: Element, group_path: str, place: str, library: Library) -> Iterator[Concern]:
    devices = (library.device_in(element, channel) for channel in range(len(element.instruments) or 1))
    stroked = element.partial_test_interval or group.partial_test_interval
    for device in filter(None, devices):
        for key, label in COVERAGES.items():
            own, stated = getattr(element, key), getattr(device, key)
            claimed, path = (getattr(group, key), group_path) if own is None else (own, f"{group_path}.{place}")
            if None not in (claimed, stated) and claimed > stated and (stroked or key == "proof_test_coverage"):
                more, less = (format_quantity(share, Dimension.FRACTION) for share in (claimed, stated))
                message = f"A {label} of {more} is claimed for {device}, whose data give {less}."
                yield COVERAGE_ABOVE_DEVICE(message, path=f"{path}.{key}")
