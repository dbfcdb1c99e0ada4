"""Writes hosts/web1.log.gz to web3.log.gz: an hour of a made-up service that resizes images, with one rush."""

import gzip
import heapq
import math
import random
import time
from pathlib import Path

HOSTS, WORKERS = 3, 4
START = 1_741_001_400


def rate(second: float) -> float:
    """Requests a second."""
    return 1.0 + 3.5 * math.exp(-(((second - 1500) / 300) ** 2))


def main() -> None:
    draw = random.Random(1)
    free = [[0.0] * WORKERS for _ in range(HOSTS)]
    logs: list[list[tuple[float, float]]] = [[] for _ in range(HOSTS)]
    now = 0.0
    while (now := round(now + draw.expovariate(4.5), 3)) < 3600:
        if draw.random() < rate(now) / 4.5:
            host = draw.randrange(HOSTS)
            end = max(now, free[host][0]) + round(draw.gammavariate(3, 0.6), 3)
            heapq.heapreplace(free[host], end)
            logs[host].append((START + end, end - now))
    folder = Path(__file__).parent / "hosts"
    folder.mkdir(exist_ok=True)
    for host, log in enumerate(logs, 1):
        line = '192.0.2.1 - - [{} +0000] "POST /resize HTTP/1.1" 200 512 "-" "app" {:.3f} {:.3f}\n'
        lines = (line.format(time.strftime("%d/%b/%Y:%H:%M:%S", time.gmtime(end)), end, took) for end, took in sorted(log))
        (folder / f"web{host}.log.gz").write_bytes(gzip.compress("".join(lines).encode(), mtime=0))


if __name__ == "__main__":
    main()
