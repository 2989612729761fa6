"""A study's tree of nodes, deviations, causes and consequences as hazards and scenarios."""

import re
from collections import Counter
from collections.abc import Mapping
from itertools import count
from typing import Any

from core.imports import Plan
from core.tabular import split_tags
from core.tabular.dates import date_readings
from lopa.importers.layers import warn_of_alarms
from lopa.importers.open_pha.comparison import compare
from lopa.importers.open_pha.criteria import Criteria
from lopa.importers.open_pha.study import FACTORS, Item, Study, text
from lopa.importers.scenarios import Severities, set_worksheet
from lopa.models.criteria import Category, RiskPolicy, Severity, policy_of
from lopa.models.scenarios import Layer, Scenario
from sif_registry.importers.drafts import Draft, Drafts, digest, listed, shortened
from sif_registry.importers.hazop import STATUSES
from sif_registry.models import Hazard, HazopNode, Recommendation
from sifcalc.errors import quoted
from sifcalc.units import Dimension

# The first that fits is taken, so the types with the tightest limits come first.
BPCS_WORDS = r"bpcs|dcs|control|\bloop\b"
LAYER_WORDS = {"bpcs": BPCS_WORDS, "alarm": "alarm|operator", "sif": r"\bsi[fs]\b", "relief": "relief|psv|prv"}
CAUSE_WORDS = {"bpcs": BPCS_WORDS, "human": "human|operator", "equipment": "equipment", "external": "external"}
ANSWERS = {
    "specific": "",
    "independent": "Safeguard_Independent",
    "dependable": "Safeguard_Effective",
    "auditable": "Safeguard_Auditable",
}
ASSUMPTIONS = {
    "tests": "Marking a safeguard as an IPL was taken as yes to the layer tests that the study leaves open",
    "untested": "These layers earn no credit, as a layer test is unanswered or failed",
    "untyped": "These layers were taken as “other”, so no limit on the BPCS or on alarms acts on them",
    "hidden": "These columns hold figures but are off in the study, so they were not applied",
    "disabled": "These are disabled in the study, and were left out",
    "shared": "These recommendations serve several hazards, and stay with the first",
    "proposed": "The PFD of a recommendation is a proposal and earns no credit",
    "dates": "Due dates were read as month, day, year",
    "alike": "These scenarios repeat a consequence of their node, and are judged alone as in the study, not summed",
}


def _type(words: str, patterns: Mapping[str, str]) -> str:
    return next((kind for kind, pattern in patterns.items() if re.search(pattern, words, re.I)), "other")


class StudyReader:
    def __init__(self, study: Study, drafts: Drafts, options: Mapping[str, str]) -> None:
        self.study, self.drafts, self.trust_ipl = study, drafts, options.get("layer_tests") != "register"
        self.criteria = Criteria(study, drafts, options.get("criteria") or "ask")
        self.sum_causes = policy_of(drafts.plant).sum_causes
        self.assumed: dict[str, list[str]] = {}
        self.seen: Counter[tuple[Any, ...]] = Counter()
        self.imported: dict[Any, dict[str, str]] = {}
        self.safeguards, self.drawings = self.index("Safeguards"), self.index("Drawings")
        self.layers = {pk: self.layer(item) for pk, item in self.safeguards.items()}
        self.actions = {
            kind: {
                pk: self.recommendation(kind, n, item) for n, (pk, item) in enumerate(self.index(f"{kind}s").items(), 1)
            }
            for kind in ("Pha_Recommendation", "Lopa_Recommendation", "Check_List_Recommendation")
        }

    def plan(self) -> Plan:
        drafts = self.drafts
        for number, node in enumerate(self.study.items(self.study.root, "Nodes"), 1):
            if self.study.flag(node, "Disabled", f"Node {number}: "):
                self.assume("disabled", f"node {number}")
            else:
                self.node(node, number)
        for topic, names in self.assumed.items():
            drafts.warn(f"{ASSUMPTIONS[topic]}: {listed(names)}.")
        warn_of_alarms(drafts)
        kinds = {"severities": Severity, "nodes": HazopNode, "hazards": Hazard, "recommendations": Recommendation}
        kinds |= {"layers": Layer, "scenarios": Scenario}
        drafts.plan.counts = {name: len(drafts.of(model)) for name, model in kinds.items()}
        return drafts.finish(Category, RiskPolicy, *kinds.values())

    def assume(self, topic: str, name: object) -> None:
        self.assumed.setdefault(topic, []).append(str(name))

    def index(self, key: str) -> dict[str, Item]:
        items = self.study.items(self.study.root, key)
        found = {text(item, "ID"): item for item in items}
        if len(found) < len(items):
            self.drafts.error(f"Two of the {key} have the same ID.")
        return found

    def draft(self, model: Any, name: str, *items: Item) -> Draft:
        """Known by the study's ids, so that a renumbered study updates its own records and never another's."""
        ids = [text(item, "ID") for item in items]
        self.seen[model, *ids] += 1
        external_id = f"open-pha:{digest(*ids, self.seen[model, *ids])}"
        stored = self.drafts.stored(model)
        if model not in self.imported:
            self.imported[model] = {record.external_id: str(record) for record in stored.values()}
        names = (name if n == 1 else f"{name} ({n})" for n in count(1))
        free = (
            each for each in names if each.casefold() not in stored and each.casefold() not in self.drafts.of(model)
        )
        draft = self.drafts.draft(model, self.imported[model].get(external_id) or next(free))
        draft.put(external_id=external_id)
        return draft

    def linked(self, items: list[Item], key: str, known: Mapping[str, Any], where: str) -> list[str]:
        ids = dict.fromkeys(text(link, "ID") for item in items for link in self.study.items(item, key, where))
        if lost := [pk for pk in ids if pk and pk not in known]:
            self.drafts.warn(f"{where}{key} names records that the study does not have: {listed(lost)}.")
        return [pk for pk in ids if pk in known]

    def layer(self, item: Item) -> Any:
        study, words, tag = self.study, text(item, "Safeguard"), text(item, "Ipl_Tag")
        name = shortened(words or tag or "Unnamed safeguard", 190)
        where = f"Safeguard {quoted(name)}: "
        if study.flag(item, "Disabled", where):
            self.assume("disabled", name)
            return None
        if not study.flag(item, "Is_Ipl", where):
            return None
        draft = self.draft(Layer, name, item)
        layer, pfd = draft.record, study.number(item, "Pfd", Dimension.PROBABILITY, where)
        kept = layer.tests if layer.pfd == pfd else {}
        for test, key in ANSWERS.items():
            answer = study.flag(item, key, where)
            if answer is None and (answer := kept.get(test)) is None and self.trust_ipl:
                answer = True
                self.assume("tests", layer)
                layer.justification = layer.justification or "Marked as an IPL in the Open-PHA study."
            draft.put(**{test: answer})
        if not all(layer.tests.values()):
            self.assume("untested", layer)
        draft.put(pfd=pfd, pfh=None, exposure=None, sif=None, fault_tree=None)
        draft.put(description="\n".join(filter(None, (words, text(item, "Safeguard_Comments")))))
        if (
            kind := _type(f"{text(item, 'Safeguard_Type')} {text(item, 'Safeguard_Category')}", LAYER_WORDS)
        ) != "other":
            draft.put(type=kind)
        elif layer.type == Layer.Type.OTHER:
            self.assume("untyped", layer)
        if layer.type == Layer.Type.BPCS:
            draft.put(independent_of_bpcs=None)
        if tag:
            draft.put(equipment=", ".join(split_tags(tag)))
        return layer

    def recommendation(self, kind: str, number: int, item: Item) -> Draft | None:
        if not (words := text(item, kind)):
            return None
        draft = self.draft(Recommendation, f"R-{kind.split('_')[0].upper()}-{number}", item)
        name, due, state = draft.record, text(item, f"{kind}_Due_Date"), text(item, f"{kind}_Status")
        if proposed := text(item, f"{kind}_Pfd"):
            words += f"\nProposed PFD: {proposed}"
            self.assume("proposed", name)
        status = next((key for key, names in STATUSES.items() if state.casefold() in map(str.casefold, names)), "")
        if state and not status:
            self.drafts.warn(f"Recommendation {name}: the status {quoted(state)} was taken as open.")
        draft.put(text=words, owner=text(item, f"{kind}_Responsible_Party"), status=status or "open", due_date=None)
        draft.put(resolution=text(item, f"{kind}_Comments"))
        try:
            if readings := date_readings(due) if due else {}:
                draft.put(due_date=(readings.get("mdy") or next(iter(readings.values()))).date())
            if len(set(readings.values())) > 1 and "mdy" in readings:
                self.assume("dates", name)
        except ValueError:
            self.drafts.warn(f"Recommendation {name}: {quoted(due)} is not a date, so it has no due date.")
        return draft

    def node(self, node: Item, number: int) -> None:
        study, where = self.study, f"Node {number}: "
        draft = self.draft(HazopNode, f"N-{number}", node)
        drawings = [
            text(self.drawings[pk], "Drawing") for pk in self.linked([node], "Drawing_IDs", self.drawings, where)
        ]
        draft.put(name=shortened(text(node, "Node_Description")) or str(draft.record))
        draft.put(design_intent=text(node, "Intention"), drawing=shortened(", ".join(drawings)))
        outer, inner = ("Consequences", "Causes") if study.by_consequence else ("Causes", "Consequences")
        for d, deviation in enumerate(study.items(node, "Deviations", where), 1):
            if study.items(deviation, inner, where):
                self.drafts.error(f"Deviation {number}.{d} lists {inner}, which does not fit Settings.Analysis_Mode.")
            for p, parent in enumerate(study.items(deviation, outer, where), 1):
                place, children = f"{number}.{d}.{p}", study.items(parent, inner, where)
                if study.by_consequence:
                    self.row(place, draft.record, deviation, parent, children)
                else:
                    for c, child in enumerate(children or [{}], 1):
                        self.row(f"{place}.{c}", draft.record, deviation, child, [parent])

    def row(self, place: str, node: Any, deviation: Item, consequence: Item, causes: list[Item]) -> None:
        study, where, both = self.study, f"Row {place}: ", [consequence, *causes]
        identity = [deviation, consequence] if study.by_consequence else [deviation, *both]
        whole = study.flag(consequence, "Lopa_Required", where)
        analysed = [cause for cause in causes if whole or study.flag(cause, "Lopa_Required", where)]
        severities = self.criteria.of(consequence, where, for_lopa=bool(whole or analysed))
        guards = [self.safeguards[pk] for pk in self.linked(both, "Safeguard_IDs", self.safeguards, where)]
        harm, guide_word, parameter = (
            text(consequence, "Consequence"),
            text(deviation, "Guide_Word"),
            text(deviation, "Parameter"),
        )
        title = ": ".join(filter(None, (text(deviation, "Deviation") or f"{guide_word} {parameter}".strip(), harm)))
        hazard = self.draft(Hazard, f"H-{place}", *identity)
        hazard.put(
            node=node,
            title=shortened(title) or place,
            guide_word=guide_word,
            parameter=parameter,
            cause="\n".join(" ".join(text(cause, "Cause").split()) for cause in causes).strip(),
            consequence=harm,
            safeguards="\n".join(
                " ".join(text(each, "Safeguard").split()) for each in guards if not study.flag(each, "Disabled")
            ).strip(),
            severity=", ".join(f"{kind} {each.level}" for kind, each in severities if each),
            severity_level=max((each.level for _, each in severities if each), default=None),
        )
        for kind, known in self.actions.items():
            for action in filter(None, (known[pk] for pk in self.linked(both, f"{kind}_IDs", known, where))):
                if action.given.setdefault("hazard", (hazard, None, ""))[0] is hazard:
                    action.put(hazard=hazard.record)
                else:
                    self.assume("shared", action.record)
        if whole or analysed:
            draft = self.draft(Scenario, f"S-{place}", *identity)
            draft.put(title=hazard.record.title, consequence=harm, hazard=hazard.record)
            self.scenario(draft, consequence, analysed, severities)
            self.seen[str(node), harm] += 1
            if harm and self.seen[str(node), harm] > 1:
                self.assume("alike", draft.record)

    def scenario(self, draft: Draft, consequence: Item, items: list[Item], severities: Severities) -> None:
        where = f"Scenario {draft.record}: "
        causes = [self.cause(cause, consequence, severities, where) for cause in items]
        set_worksheet(self.drafts, draft, causes, severities)
        for note in compare(consequence, causes, severities, sum_causes=self.sum_causes):
            self.drafts.warn(where + note)

    def shown(self, *columns: str, filled: object) -> bool:
        hidden = [key for key in columns if not self.study.shows(key)]
        if hidden and filled:
            self.assume("hidden", hidden[0])
        return not hidden

    def cause(self, cause: Item, consequence: Item, severities: Severities, where: str) -> dict[str, Any]:
        both = [consequence, cause]
        ids = dict.fromkeys(
            text(link, "ID") for each in both for link in self.study.items(each, "Safeguard_IDs", where)
        )
        layers = [{"layer": layer} for pk in ids if (layer := self.layers.get(pk))]
        counted = self.shown("Frequency", filled=text(cause, "Frequency"))
        conditions = self.factors([cause], "Enabling_Events", [], where)
        # A modifier that both the consequence and its cause hold is one modifier.
        holders = [cause] if self.study.items(cause, "Conditional_Modifiers", where) else [consequence]
        return {
            "name": shortened(text(cause, "Cause"), 500),
            "type": _type(text(cause, "Cause_Type"), CAUSE_WORDS),
            "frequency": self.study.number(cause, "Frequency", Dimension.FREQUENCY, where) if counted else None,
            "enabling_conditions": [{key: each[key] for key in ("name", "probability")} for each in conditions],
            "modifiers": self.factors(holders, "Conditional_Modifiers", [k for k, s in severities if s], where),
            "layers": layers if self.shown("Safeguard_IDs", "Pfd", filled=layers) else [],
        }

    def factors(self, holders: list[Item], key: str, categories: list[Any], where: str) -> list[dict[str, Any]]:
        """A factor without a figure is left out, which is to take it as 1."""
        found, column = [], FACTORS[key]
        for item in (item for holder in holders for item in self.study.items(holder, key, where)):
            name = shortened(text(item, f"{column[:2]}_Description"), 500)
            columns = {f"{column}_{kind}": [kind] for kind in categories if text(item, f"{column}_{kind}")}
            for own, only in (columns or {column: []}).items():
                if text(item, own) and self.shown(key, column, own, filled=True):
                    probability = self.study.number(item, own, Dimension.PROBABILITY, where)
                    found.append({"name": name, "probability": probability, "categories": only})
        return found
