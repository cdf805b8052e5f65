"""Times one piece of work and prints the seconds, the growth in memory at its peak, and the answer."""

import gc
import os
import sys
import time


def peak_memory() -> int:
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM:"))


def begin() -> tuple[int, float]:
    """The memory held and the time, at the start of the work."""
    # A chart is millions of live objects, which the cycle collector would scan again and again.
    gc.disable()
    with open("/proc/self/clear_refs", "w") as peak:
        peak.write("5")
    return peak_memory(), time.process_time()


def end(seconds: float, grown: int, answer: str) -> None:
    """Reports, and leaves without freeing anything."""
    print(seconds, grown, answer, flush=True)
    os._exit(0)


def run(load, inputs, parse):
    """`parse` returns its answer and whatever it built."""
    sys.setrecursionlimit(100_000)
    parser = None if "--with-loading" in sys.argv else load()
    held, start = begin()
    parser = parser or load()
    answers = []
    for tokens in inputs:
        # Free the last result before the next parse, but never the final one, which would be timed.
        _built = None
        answer, _built = parse(parser, tokens)
        answers.append(str(answer))
    end(time.process_time() - start, peak_memory() - held, ",".join(answers))


def verdict(accepted):
    return "accept" if accepted else "reject"
