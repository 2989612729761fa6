"""A whole run in this process."""

import os
from collections import deque
from collections.abc import Generator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from typing import Any

from sifcalc.errors import DocumentError, Problem
from sifcalc.petri import limits
from sifcalc.petri.problem_texts import PROBLEMS
from sifcalc.petri.simulation import Simulation, Tally, whole_number
from sifcalc.petri.statistics import precise_enough

DEFAULT_HISTORIES = 100_000
_CHUNKS_FOR_A_PRECISION = 400  # a few minutes at most


def as_net(document: Mapping[str, Any], **options: Any) -> Mapping[str, Any]:
    """A `petri` document as it is, or the net of a `sif` document."""
    kind = str(document.get("kind")).strip().lower() if isinstance(document, Mapping) else None
    if kind == "petri":
        return document
    if kind != "sif":
        raise DocumentError([Problem("kind", PROBLEMS.message("unknown_choice.simulated_kind"))])
    from sifcalc.petri.generation import generate_net

    return generate_net(document, options)


def _tallies(simulation: Simulation, histories: int, workers: int) -> Generator[Tally, None, None]:
    """In the order of the chunks, with only a few under way at a time."""
    if workers == 1:
        yield from (simulation.run_chunk(*chunk) for chunk in simulation.chunks(histories))
        return
    pool = ThreadPoolExecutor(workers)
    waiting: deque[Future[Tally]] = deque()
    try:
        for chunk in simulation.chunks(histories):
            waiting.append(pool.submit(simulation.run_chunk, *chunk))
            if len(waiting) > 2 * workers:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def simulate(
    document: Mapping[str, Any],
    histories: int | None = None,
    precision: float | None = None,
    seed: int = 1,
    workers: int = 1,
    plain: bool = False,
) -> dict[str, Any]:
    """Simulate a `sif` or `petri` document. With `precision`, `histories` is the most to run. Raises DocumentError."""
    workers = min(whole_number("workers", workers, 1, limits.MAX_WORKERS), os.cpu_count() or 1)
    if precision is not None and not 0 < precision < 1:
        raise DocumentError([Problem("precision", PROBLEMS.message("out_of_range.precision"))])
    simulation = Simulation(as_net(document), seed=seed, plain=plain)
    if histories is None:
        histories = _CHUNKS_FOR_A_PRECISION * simulation.largest_chunk if precision else DEFAULT_HISTORIES
    total = simulation.merge([])
    with closing(_tallies(simulation, histories, workers)) as tallies:
        for tally in tallies:
            total = simulation.merge([total, tally])
            if precision and precise_enough(simulation.summarise([total], curves=False), precision):
                break
    result = simulation.summarise([total])
    if precision:
        result |= {"precision": precision, "precision_reached": precise_enough(result, precision)}
        if not result["precision_reached"]:
            result["notes"].append(f"± {100 * precision:g} % was not reached in {total['histories']:,} histories.")
    return result
