"""From the rows of one SIF to its design, with devices and instruments by name."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from core.models import Unit
from core.tabular import split_tags
from sif_registry.importers.sifs.columns import GROUP_FLAGS, SUBSYSTEM_KEYS
from sif_registry.importers.sifs.equipment import Equipment
from sif_registry.importers.sifs.roles import category_of, infer_roles
from sif_registry.importers.sifs.rows import Row, split_by
from sif_registry.schemas.design import DIMENSIONS, OPERATOR_KEYS, Settings
from sifcalc.units import format_quantity
from sifcalc.vote import Vote

SETTINGS = tuple(Settings.model_fields)
Part = dict[str, Any]


def tags_in(text: str | None) -> list[str]:
    return list(split_tags(text)) if text else []


def shown(value: float, key: str) -> str:
    return format_quantity(value, DIMENSIONS[key])


@dataclass
class DesignReader:
    equipment: Equipment
    assumed: dict[str, float]
    unit: Unit | None
    origins: dict[str, Row] = field(default_factory=dict)  # by path in the design, to place its errors

    def __post_init__(self) -> None:
        self.report, self.plant = self.equipment.report, self.equipment.plant

    def read(self, rows: list[Row]) -> Part:
        rows = [row for row in rows if self._holds_a_part(row)]
        laid_out = any(row.laid_out for row in rows)
        for row in rows:
            if laid_out and not row.laid_out:
                self.report.error("Give this, as the SIF's other rows do.", row, "subsystem_position")
        parts = [({}, part) for part in split_by(rows, "subsystem_position")] if laid_out else self._by_role(rows)
        return {"subsystems": [self._subsystem(*part, f"subsystems.{n}") for n, part in enumerate(parts)]}

    def row_at(self, path: str) -> Row | None:
        path = path.removeprefix("design.")
        while path and path not in self.origins:
            path = path.rpartition(".")[0]
        return self.origins.get(path)

    def _holds_a_part(self, row: Row) -> bool:
        return self._holds_an_element(row) or bool(row.given(("subsystem_position", "role", "voting")))

    def _holds_an_element(self, row: Row) -> bool:
        return row.number in self.equipment.device_of or bool(row.given(("element_position", "element_name", "tags")))

    def _by_role(self, rows: list[Row]) -> list[tuple[Part, list[Row]]]:
        devices = [self.equipment.device_of.get(row.number) for row in rows]
        categories = [
            category_of(row) or (item.category if item else "") for row, item in zip(rows, devices, strict=True)
        ]
        parts: dict[tuple[str, str], list[Row]] = {}
        for row, role in zip(rows, infer_roles(rows, categories, self.report), strict=True):
            parts.setdefault((role, row.get("subsystem_name") or ""), []).append(row)
        if parts and not any(role in ("logic_solver", "operator") for role, _ in parts):
            self.report.note("This SIF lists no logic solver, so its figures leave that out.", rows[:1])
        return [({"role": role}, part) for (role, _), part in parts.items()]

    def _subsystem(self, subsystem: Part, rows: list[Row], path: str) -> Part:
        self.origins[path] = rows[0]
        subsystem |= self.report.agreed(rows, ("role", *OPERATOR_KEYS[:2]))
        subsystem |= self.report.agreed(rows, SUBSYSTEM_KEYS, "subsystem_")
        if rows[0].laid_out:
            for row in rows:
                if "group_position" not in row.values and self._holds_an_element(row):
                    self.report.error("Number the group as well as the subsystem.", row, "group_position")
            groups = [
                self._written_group(part, f"{path}.groups.{n}")
                for n, part in enumerate(split_by(rows, "group_position"))
            ]
            return subsystem | {"groups": groups}
        if subsystem["role"] == "operator":
            rows = [row for row in rows if row.number in self.equipment.device_of]
        runs = groupby(rows, lambda row: (row.get("group_position"), row.get("group_name"), self._vote(row)))
        groups = [self._listed_group(list(run), key[2], f"{path}.groups.{n}") for n, (key, run) in enumerate(runs)]
        if len(groups) > 1 and "voting" not in subsystem:
            self.report.note("No vote across the groups of a subsystem is given: all of them are needed.", rows[:1])
        elif "voting" in subsystem and Vote.parse(subsystem["voting"]).redundant and "beta" not in subsystem:
            subsystem |= self._assume_beta(subsystem, rows)
        return subsystem | {"groups": groups}

    def _group(self, rows: list[Row], path: str) -> Part:
        self.origins[path] = rows[0]
        return self.report.agreed(rows, ["name"], "group_") | self.report.agreed(rows, GROUP_FLAGS)

    def _written_group(self, rows: list[Row], path: str) -> Part:
        group = self._group(rows, path) | self.report.agreed(rows, ("voting", *SETTINGS))

        def series(rows: list[Row], at: str) -> list[Part]:
            rows = [row for row in rows if self._holds_an_element(row)]
            runs = groupby(rows, lambda row: row.get("element_position") if row.get("tag_channel") else -row.number)
            return [self._written_element(list(run), f"{at}.{n}") for n, (_, run) in enumerate(runs)]

        if not (channels := split_by(rows, "channel")):
            return group | {"channel": series(rows, f"{path}.channel")}
        self._require_channels(rows)
        return group | {"channels": [series(part, f"{path}.channels.{n}") for n, part in enumerate(channels)]}

    def _require_channels(self, rows: list[Row]) -> None:
        for row in rows:
            if "channel" not in row.values:
                self.report.error("The other rows of this group number their channel. Do so here.", row, "channel")

    def _written_element(self, rows: list[Row], path: str) -> Part:
        """One row, or a row for each channel's instrument where they do not fit in one cell."""
        if not rows[0].get("tag_channel"):
            return self._element(rows[0], tags_in(rows[0].get("tags")), path)
        element = self._element(rows[0], [], path)
        devices = [self.equipment.device_of.get(row.number) for row in rows]
        if any(device is not devices[0] for device in devices):
            element["device"] = None
        if [row.get("tag_channel") for row in rows] != list(range(1, len(rows) + 1)):
            self.report.error("Number an element's rows 1, 2, 3 and so on.", rows[0], "tag_channel")
        tags: list[str | None] = []
        for row in rows:
            own = tags_in(row.get("tags"))
            if len(own) > 1:
                self.report.error("This row is for one channel, so it takes one tag.", row, "tags")
            tags.append(self.equipment.instrument(own[0], row, self.unit) if own else None)
        return element | {"instruments": tags}

    def _element(self, row: Row, tags: list[str], path: str) -> Part:
        self.origins[path] = row
        device = self.equipment.device_of.get(row.number)
        return {
            "name": row.get("element_name"),
            "device": device.name if device else None,
            "instruments": [self.equipment.instrument(tag, row, self.unit) for tag in tags],
            **row.given(SETTINGS, "element_"),
        }

    def _tags(self, row: Row) -> list[str]:
        text = row.get("tags") or ""
        if not text or any(map(str.isdigit, text)) or self.equipment.instruments.find(text):
            return tags_in(text)
        self.report.note(f"“{text}” has no number, so it is taken as a description and not as a tag.", [row], "tags")
        return []

    def _vote(self, row: Row) -> str:
        if row.get("voting"):
            return str(row.get("voting"))
        n = max(len(self._tags(row)), 1)
        self.report.note(f"No vote is given: {n}oo{n} is assumed, with no credit for redundancy.", [row], "voting")
        return f"{n}oo{n}"

    def _listed_group(self, rows: list[Row], voting: str, path: str) -> Part:
        """Rows that follow each other with one vote are in series in each channel, the worse of the two readings."""
        group, vote = self._group(rows, path) | {"voting": voting}, Vote.parse(voting)
        if len(rows) > 1 and vote.redundant and not rows[0].given(("group_position", "group_name", "channel")):
            self.report.note("Neighbouring rows with one vote are taken to be in series in each channel.", rows)
        settings = {row.number: self._settings(row, rows, vote) for row in rows}
        first = settings[rows[0].number]
        shared = {key: value for key, value in first.items() if all(own.get(key) == value for own in settings.values())}

        def element(row: Row, room: int, at: str) -> Part:
            tags = self._tags(row)
            if 0 < len(tags) < room:
                message = "There are fewer tags than channels. The vote is taken as given, and the rest are untagged."
                self.report.note(message, [row], "tags")
            own = {key: value for key, value in settings[row.number].items() if key not in shared}
            return own | self._element(row, tags, at) | {"name": row.get("element_name") or row.get("kind")}

        def series(rows: list[Row], room: int, at: str) -> list[Part]:
            return [element(row, room, f"{at}.{n}") for n, row in enumerate(rows)]

        if not (channels := split_by(rows, "channel")):
            return group | shared | {"channel": series(rows, vote.n, f"{path}.channel")}
        self._require_channels(rows)
        return (
            group | shared | {"channels": [series(part, 1, f"{path}.channels.{n}") for n, part in enumerate(channels)]}
        )

    def _settings(self, row: Row, group: list[Row], vote: Vote) -> dict[str, float]:
        """What the row gives, and an assumption for each thing that it needs and lacks."""
        values, note = row.given(SETTINGS), self.report.note
        device = self.equipment.device_of.get(row.number)
        needs = {"proof_test_interval": "proof-test interval", "mttr": "repair time"}
        for key, name in (needs | ({"beta": "β"} if vote.redundant else {})).items():
            if key not in values and (others := [other.get(key) for other in group if key in other.values]):
                values[key] = max(others)
                note(f"No {name} is given: the highest in its group is assumed.", [row], key)
        defaults = {"proof_test_interval": self.plant.proof_test_interval, "mttr": self.plant.repair_time}
        for key, name in needs.items():
            if key in values:
                continue
            if (default := defaults[key]) is not None:
                note(f"No {name} is given: the plant's default, {shown(default, key)}, applies.", [row], key)
            elif key in self.assumed:
                values[key] = self.assumed[key]
                note(f"No {name} is given: {shown(values[key], key)} is assumed.", [row], key)
            else:
                note(f"No {name} is given, here or as the plant's default, so the SIF is incomplete.", [row], key)
        if vote.redundant and "beta" not in values:
            values |= self._assume_beta(values, [row])
        key = "proof_test_coverage"
        if key not in values and device and device.proof_test_coverage is None and device.follows_tests:
            if key in self.assumed:
                values[key] = self.assumed[key]
                note(f"No proof-test coverage is given: {shown(values[key], key)} is assumed.", [row], key)
            else:
                note("No proof-test coverage is given: the tests count as perfect, which is optimistic.", [row], key)
        return values

    def _assume_beta(self, given: Part, rows: list[Row]) -> dict[str, float]:
        if "beta" not in self.assumed:
            self.report.note("No β is given for a redundant vote, so the SIF is incomplete.", rows, "beta")
            return {}
        beta = self.assumed["beta"]
        message = f"No β is given for a redundant vote: {shown(beta, 'beta')} is assumed, and for a missing βD too."
        self.report.note(message, rows, "beta")
        return {"beta": beta, "beta_d": given.get("beta_d", beta)}
