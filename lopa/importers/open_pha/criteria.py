"""A study's severities and likelihoods as the plant's risk criteria."""

import math
from itertools import pairwise
from typing import Any

from lopa.importers.open_pha.study import CATEGORIES, Item, Study, part, text
from lopa.importers.scenarios import Severities
from lopa.models.criteria import MAX_BAND_EDGES, MAX_LEVEL, Category, RiskPolicy, Severity
from lopa.severity_words import plain, wordings
from sif_registry.importers.drafts import Drafts, shortened
from sifcalc.units import Dimension

Graded = list[tuple[Item, float | None]]  # a category's severities with their tolerable frequencies


def _same(first: float | None, second: float | None) -> bool:
    return math.isclose(first or 0, second or 0)


class Criteria:
    def __init__(self, study: Study, drafts: Drafts, on_conflict: str) -> None:
        self.study, self.drafts, self.on_conflict = study, drafts, on_conflict
        self.source = part(study.root, "Risk_Criteria")
        self.categories: dict[str, Any] = {}
        self.by_id: dict[str, tuple[str, Any, float | None]] = {}  # category, severity or None, the study's Tmel
        self.unmatched: set[str] = set()  # ids of severities that have only their level in common with the plant's
        live = Severity.objects.filter(plant=drafts.plant, archived=False).select_related("category")
        self.stored = {(each.category_id, each.level): each for each in live}
        groups: dict[str, Graded] = {}
        for item in study.items(self.source, "Severities"):
            kind = text(item, "Severity_Type") or CATEGORIES[0]
            tmel = study.number(item, "RM_Tmel", Dimension.FREQUENCY, f"Severity {kind} {text(item, 'Code')}: ")
            groups.setdefault(kind, []).append((item, tmel))
        for kind, graded in groups.items():
            self.categories[kind] = drafts.draft(Category, kind).record
            for level, (item, tmel) in zip(self.levels(kind, graded), graded, strict=True):
                self.by_id[text(item, "ID")] = kind, self.severity(kind, level, item, tmel) if level else None, tmel
        if any(severity is None for _, severity, _ in self.by_id.values()):
            drafts.warn("Severities with the code 0 were taken as “no consequence”.")
        self.matrix()

    def levels(self, kind: str, graded: Graded) -> list[int]:
        """The study's codes where they rise with the harm; otherwise ranks."""
        codes = [text(item, "Code") for item, _ in graded]
        if set(codes) <= {str(level) for level in range(MAX_LEVEL + 1)} and len(set(codes)) == len(codes):
            known = sorted((int(code), tmel) for code, (_, tmel) in zip(codes, graded, strict=True) if tmel is not None)
            if all(a[1] >= b[1] for a, b in pairwise(known)) and all(code or tmel >= 1 for code, tmel in known):
                return list(map(int, codes))
        self.drafts.warn(f"The severities of {kind} were numbered from 1, from the most tolerated to the least.")
        order = sorted(range(len(graded)), key=lambda n: (-(graded[n][1] or math.inf), -n))
        return [order.index(n) + 1 for n in range(len(graded))]

    def severity(self, kind: str, level: int, item: Item, tmel: float | None) -> Any:
        category, words = self.categories[kind], text(item, "RM_Description")
        new = Severity(plant=self.drafts.plant, category=category, level=level)
        draft = self.drafts.add(f"{kind} {level}", self.stored.get((category.pk, level), new))
        ours = draft.record.tolerable_frequency
        differs = ours is not None and tmel is not None and not _same(ours, tmel)
        if ours is not None and tmel is None and plain(words).rstrip(".") not in wordings(draft.record):
            self.unmatched.add(text(item, "ID"))
        if differs:
            message = f"The plant tolerates {ours:.3G} a year for {draft.record}, and the study {tmel:.3G}."
            if self.on_conflict == "ask":
                self.drafts.error(f"{message} Choose whose risk criteria apply.")
            else:
                self.drafts.warn(f"{message} The {self.on_conflict}'s figure applies to all the plant's scenarios.")
        if not draft.record.pk or (differs and self.on_conflict == "study"):
            draft.put(name=shortened(words, 100) or text(item, "Code") or str(level), description=words)
            draft.put(tolerable_frequency=tmel)
        elif ours is None:
            draft.put(tolerable_frequency=tmel)
        return draft.record

    def matrix(self) -> None:
        study, drafts = self.study, self.drafts
        likelihoods = study.items(self.source, "Likelihoods")
        found = {study.number(each, "Frequency", Dimension.FREQUENCY, "Likelihoods: ") for each in likelihoods}
        edges = sorted(edge for edge in found if edge and edge < 1e9)
        if 0 < len(edges) <= MAX_BAND_EDGES and not RiskPolicy.objects.filter(plant=drafts.plant).exists():
            drafts.add("policy", RiskPolicy(plant=drafts.plant, frequency_bands=edges))
            drafts.warn("The study's likelihoods were taken as the upper edges of the risk matrix's columns.")
        known = {"Severity_ID": set(self.by_id), "Likelihood_ID": {text(each, "ID") for each in likelihoods}}
        known["Risk_Rank_ID"] = {"", *(text(each, "ID") for each in study.items(self.source, "Risk_Rankings"))}
        if cells := study.items(self.source, "Intersections"):
            dangling = sum(any(text(cell, key) not in ids for key, ids in known.items()) for cell in cells)
            note = f" {dangling} of its {len(cells)} cells point at ids that do not exist." if dangling else ""
            drafts.warn(f"The matrix's risk ranks were not imported: ratings follow the tolerable frequencies.{note}")

    def of(self, consequence: Item, where: str, *, for_lopa: bool) -> Severities:
        """A row whose own Tmel is stricter than its severity's never gets the milder figure."""
        chosen: dict[str, Any] = {}
        for kind in ("", *self.categories):
            ending = f"_{kind}" if kind else ""
            pk = text(consequence, f"Consequence_Severity_ID{ending}")
            tmel = self.study.number(consequence, f"Tmel{ending}", Dimension.FREQUENCY, where) if for_lopa else None
            entry = self.by_id.get(pk) if pk else None
            if entry and pk in self.unmatched and not tmel:
                why = f"has no Tmel and is not worded as the plant's {entry[1]}"
                self.drafts.warn(f"{where}its severity {why}, so it is left without one.")
                return []
            if for_lopa and pk and pk != "empty" and not entry and not tmel:
                self.drafts.warn(f"{where}its severity is not in the study's criteria, so it is left without one.")
                return []
            if tmel and (not entry or (not _same(tmel, entry[2]) and tmel < (entry[2] or math.inf))):
                kind = entry[0] if entry else kind
                entry = next((e for e in self.by_id.values() if e[0] == kind and _same(e[2], tmel)), None)
                if not entry:
                    self.drafts.warn(f"{where}no severity has its Tmel of {tmel:.3G}, so it is left without one.")
                    return []
                self.drafts.warn(f"{where}the severity {entry[1] or 'none'} was chosen to match its Tmel, {tmel:.3G}.")
            elif tmel and entry and not _same(tmel, entry[2]):
                self.drafts.warn(f"{where}its Tmel, {tmel:.3G}, is milder than its severity's, which is used.")
            if entry:  # a row may give a category twice, with its name and without
                chosen[entry[0]] = max(entry[1], chosen.get(entry[0]), key=lambda each: each.level if each else 0)
        return [(self.categories[kind], severity) for kind, severity in chosen.items()]
