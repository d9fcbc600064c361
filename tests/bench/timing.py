"""Times two pieces of work in turn, so that both meet the same machine."""
import statistics
import time
from typing import Callable

Timer = Callable[[], float]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(ours: Timer, theirs: Timer, rounds: int) -> tuple[float, float]:
    """The median of each, after a round to warm up."""
    times = [(ours(), theirs()) for _ in range(rounds + 1)][1:]
    return statistics.median(t[0] for t in times), statistics.median(t[1] for t in times)


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def ratio(ours: float, theirs: float) -> str:
    return f"{theirs / ours:.1f}x as fast" if theirs > ours else f"{ours / theirs:.2f}x the time"
