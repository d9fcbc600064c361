"""Times pieces of work in turn, so that all meet the same machine."""
import statistics
import time
from typing import Callable, Sequence

Timer = Callable[[], float]


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def in_turn(timers: Sequence[Timer], rounds: int) -> list[float]:
    """The median of each, after a round to warm up."""
    times = [[timer() for timer in timers] for _ in range(rounds + 1)][1:]
    return [statistics.median(column) for column in zip(*times)]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|---" * len(cells) + "|")


def ratio(ours: float, theirs: float) -> str:
    return f"{theirs / ours:.1f}x as fast" if theirs > ours else f"{ours / theirs:.2f}x the time"
