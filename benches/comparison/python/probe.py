"""Times one piece of work and prints the seconds, the growth in memory at its peak, and the answer."""

import gc
import os
import sys
import time


def peak_memory():
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM:"))


def run(load, inputs, parse):
    """`parse` returns its answer and whatever it built."""
    # A chart is millions of live objects, which the cycle collector would scan again and again.
    gc.disable()
    sys.setrecursionlimit(100_000)
    parser = None if "--with-loading" in sys.argv else load()
    with open("/proc/self/clear_refs", "w") as peak:
        peak.write("5")
    held, start = peak_memory(), time.process_time()
    parser = parser or load()
    answers = []
    for tokens in inputs:
        # Free the last result before the next parse, but never the final one, which would be timed.
        _built = None
        answer, _built = parse(parser, tokens)
        answers.append(str(answer))
    print(time.process_time() - start, peak_memory() - held, ",".join(answers), flush=True)
    os._exit(0)


def verdict(accepted):
    return "accept" if accepted else "reject"
