"""A run in chunks, which any number of threads or machines can share."""

import hashlib
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from sifcalc.documents import ENGINE_VERSION
from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.petri import layout, limits
from sifcalc.petri.compiler import CompiledNet
from sifcalc.petri.faults import SimulationError, fault_in
from sifcalc.petri.layout import CURVE_POINTS, Array, Memory, Output
from sifcalc.petri.problem_texts import PROBLEMS
from sifcalc.petri.rules import CheckedNet
from sifcalc.petri.statistics import ENOUGH_HITS, HEADLINES, estimates

Tally = dict[str, Any]

_FIRST_CHUNK = 1_000
_LARGEST_CHUNK = 500_000
_CHUNK_WORK = 400_000_000  # the kernel counts work in units of about a nanosecond
_PILOT_WORK = 20_000_000


def whole_number(key: str, value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or not least <= value <= most:
        raise DocumentError(
            [Problem(key, PROBLEMS.message("out_of_range.integer", least=f"{least:,}", most=f"{most:,}"))]
        )
    return int(value)


class Simulation:
    """A `petri` document, ready to run. A history depends only on the net, the seed and its own number."""

    def __init__(self, net: Mapping[str, Any], seed: int = 1, plain: bool = False) -> None:
        self.seed = whole_number("seed", seed, 0, 2**64 - 1)
        self.plain = plain
        self.compiled = CompiledNet(CheckedNet(net), plain=plain)
        self._key = np.uint64(int.from_bytes(hashlib.sha256(str(self.seed).encode()).digest()[:8]))
        self._thread = threading.local()

    def run_kernel(self, memory: Memory, output: Output, first_history: int, count: int) -> None:
        from sifcalc.petri.kernel import run

        run(self.compiled.tables, memory, output, self._key, first_history, count)
        if memory.counters[layout.FAULT]:
            raise fault_in(self.compiled, memory)

    @cached_property
    def largest_chunk(self) -> int:
        """From a short trial, by counted work and not by the clock, so that every machine finds the same."""
        memory, output = self.compiled.new_memory(), self.compiled.new_output()
        count, spent, each = 1, 0, _CHUNK_WORK / _FIRST_CHUNK
        while spent < _PILOT_WORK and count <= 4096:
            try:
                self.run_kernel(memory, output, count - 1, count)
            except SimulationError:
                break  # the chunk that holds this history reports it
            each = (memory.counters[layout.WORK] - spent) / count
            count, spent = 2 * count, memory.counters[layout.WORK]
        size = min(max(int(_CHUNK_WORK / each), 1), _LARGEST_CHUNK)
        return size - size % 10 ** (len(str(size)) - 1)

    def chunks(self, histories: int) -> Iterator[tuple[int, int, int]]:
        """The arguments of `run_chunk`. Chunks start small and grow; a longer run starts with the same ones."""
        histories = whole_number("histories", histories, 1, limits.MAX_HISTORIES)
        index = done = 0
        while done < histories:
            size = min(
                max(_FIRST_CHUNK, done // 2 // _FIRST_CHUNK * _FIRST_CHUNK), self.largest_chunk, histories - done
            )
            yield index, done, size
            index, done = index + 1, done + size

    def chunk_sizes(self, histories: int) -> list[int]:
        sizes = [size for _, _, size in islice(self.chunks(histories), limits.MAX_CHUNKS)]
        if sum(sizes) < histories:
            raise DocumentError([Problem("histories", PROBLEMS.message("too_many.histories", most=f"{sum(sizes):,}"))])
        return sizes

    def run_chunk(self, index: int, first_history: int, count: int) -> Tally:
        """Raises SimulationError."""
        memory = vars(self._thread).pop("memory", None) or self.compiled.new_memory()
        output = self.compiled.new_output()
        self.run_kernel(memory, output, int(first_history), int(count))
        self._thread.memory = memory
        if not np.all(np.abs(output.tallies) < 1e250):
            raise SimulationError([Problem("observers", PROBLEMS.message("too_large.observer"))])
        return {"index": index, "first_history": first_history, "histories": count, "sums": output.tallies.tolist()}

    def merge(self, tallies: Iterable[Tally]) -> Tally:
        """One tally for several. Merging one at a time, in order, gives the same digits as merging all at once."""
        sums, histories = self.compiled.new_output().tallies, 0
        for tally in tallies:
            sums += np.array(tally["sums"]).reshape(sums.shape)
            histories += tally["histories"]
        return {"histories": histories, "sums": sums.tolist()}

    def _figures(self, tally: Tally, *, curves: bool) -> dict[str, dict[str, Any]]:
        compiled, observers = self.compiled, self.compiled.net.observers
        mission_time = compiled.net.mission_time
        sums = np.array(tally["sums"][: None if curves else len(observers)]).reshape(-1, 5)
        found = estimates(sums, tally["histories"], compiled.tables.shares[0])

        def bounds(number: int, rows: int | slice) -> dict[str, Array]:
            unit = 1 if observers[number].type == "time_average" else mission_time
            values = {key: found[key][rows] / unit for key in ("mean", "low", "high")}
            most = 1 if compiled.is_probability(number) else np.inf
            return {key: np.minimum(value, most).tolist() for key, value in values.items()}

        figures: dict[str, dict[str, Any]] = {}
        for number, observer in enumerate(observers):
            hits = {"hits": int(found["hits"][number]), "effective_hits": float(found["effective_hits"][number])}
            figures[observer.name] = {"type": observer.type, **bounds(number, number), **hits}
            if curves and observer.curve:
                first = len(observers) + compiled.curves.index(observer.name) * CURVE_POINTS
                times = ((np.arange(CURVE_POINTS) + 0.5) * mission_time / CURVE_POINTS).tolist()
                figures[observer.name]["curve"] = {"time": times, **bounds(number, slice(first, first + CURVE_POINTS))}
        return figures

    def _notes(self, figures: dict[str, dict[str, Any]]) -> Iterator[str]:
        if not self.plain and not self.compiled.schemes:
            yield "The net has no biasing schemes, so it ran without variance reduction."
        if self.plain and any(figure["type"] == "time_average" for figure in figures.values()):
            yield "Plain sampling can miss a rare long outage, and then both the mean and its interval are too low."
        if not figures:
            yield "The net has no observers, so nothing was measured."
        for name, figure in figures.items():
            if not figure["hits"]:
                yield f"{quoted(name)} was zero in every history. Only its upper bound means anything."
            elif figure["effective_hits"] < ENOUGH_HITS:
                yield f"{quoted(name)} rests on few histories. Run more before relying on it."

    def summarise(self, tallies: Iterable[Tally], *, curves: bool = True) -> dict[str, Any]:
        """The result of the tallies, which must be in the order of their chunks for the last digits to repeat."""
        total = self.merge(tallies)
        whole_number("histories", total["histories"], 1, limits.MAX_HISTORIES)
        figures = self._figures(total, curves=curves)
        result = {
            "kind": "petri",
            "name": self.compiled.net.name,
            "engine_version": ENGINE_VERSION,
            "mission_time": self.compiled.net.mission_time,
            "histories": total["histories"],
            "seed": self.seed,
            "variance_reduction": bool(self.compiled.schemes),
            **{key: {k: v for k, v in figures[key].items() if k != "curve"} for key in HEADLINES if key in figures},
            "observers": figures,
            "notes": list(self._notes(figures)),
        }
        if curve := figures.get("pfd_avg", {}).get("curve"):
            result["curve"] = curve
        return result

    def convergence(self, tallies: Sequence[Tally]) -> list[dict[str, Any]]:
        """The figures after each chunk; in a long run, each time that the histories have grown by 2 %."""
        points: list[dict[str, Any]] = []
        total = self.merge([])
        for number, tally in enumerate(tallies, 1):
            total = self.merge([total, tally])
            if not points or total["histories"] >= 1.02 * points[-1]["histories"] or number == len(tallies):
                figures = self._figures(total, curves=False)
                headlines = {key: figures[key] for key in HEADLINES if key in figures}
                points.append({"histories": total["histories"], **headlines, "observers": figures})
        return points
