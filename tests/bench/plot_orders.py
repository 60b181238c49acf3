"""Draws error against time: tests/bench/run order | python3 tests/bench/plot_orders.py docs/orders.png"""

import sys
from typing import Dict, Iterable, List, Tuple

from matplotlib.figure import Figure

Curve = List[Tuple[float, float, str]]  # milliseconds, error and points


def read(lines: Iterable[str]) -> Dict[str, Dict[str, Curve]]:
    """By medium, and then by order."""
    media: Dict[str, Dict[str, Curve]] = {}
    for line in lines:
        if line.startswith("curve "):
            _, medium, order, points, error, time = line.split()
            media.setdefault(medium, {}).setdefault(order, []).append((float(time), float(error), points))
    return media


def draw(media: Dict[str, Dict[str, Curve]], path: str) -> None:
    figure = Figure(figsize=(2.9 * len(media), 3.4), layout="constrained")
    panels = figure.subplots(1, len(media), sharey=True, squeeze=False)[0]
    for panel, (medium, orders) in zip(panels, media.items()):
        for order, curve in orders.items():
            times, errors, _ = zip(*curve)
            line, = panel.loglog(times, errors, "o-" if order == "6" else "s--", markersize=4, label=f"order = {order}")
            side = -1 if order == "6" else 1
            for time, error, points in curve:
                panel.annotate(points, (time, error), (4 * side, 3 * side), textcoords="offset points", fontsize=7,
                               color=line.get_color(), ha="right" if side < 0 else "left",
                               va="top" if side < 0 else "bottom")
        panel.set(title=medium, xlabel="one Q on one thread, ms")
        panel.margins(0.15, 0.08)
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("error of Q")
    panels[-1].legend(title="labels: points", loc="lower left")
    figure.savefig(path, dpi=100)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    media = read(sys.stdin)
    if not media:
        sys.exit("the input has no curves; give it the output of tests/bench/run order")
    draw(media, sys.argv[1])


if __name__ == "__main__":
    main()
