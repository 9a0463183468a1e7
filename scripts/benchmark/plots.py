"""Draws a study's time against the size of its tree, as SVG."""

import math
from html import escape

from .results import Row, size_name
from .studies import ORDERS
from .tables import RIVALS

WIDTH, HEIGHT = 560, 250
TOP, BOTTOM = 46, 200
PANEL_WIDTH, MARGIN, INSET = 230, 40, 20
# Told apart with any kind of colour vision.
COLOURS = {"pgo": "#999999", "grafter": "#0072b2", "twin": "#e69f00"}


def text(x: float, y: float, words: str, anchor: str = "middle", colour: str = "#222") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'


def line(points: list[tuple[float, float]], colour: str, width: int = 1) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>'


def panel(rows: list[Row], order: str, left: int, highest: float) -> list[str]:
    sizes = sorted({row.size for row in rows})

    def x(size: int) -> float:
        share = math.log(size / sizes[0], sizes[-1] / sizes[0]) if len(sizes) > 1 else 0.5
        return left + INSET + share * (PANEL_WIDTH - 2 * INSET)

    def y(ratio: float) -> float:
        return BOTTOM - min(max(ratio / highest, 0), 1) * (BOTTOM - TOP)

    shapes = [text(left + PANEL_WIDTH / 2, TOP - 8, order)]
    for tick in (quarter / 4 for quarter in range(0, round(highest * 4) + 1, math.ceil(highest / 2))):
        shapes.append(line([(left, y(tick)), (left + PANEL_WIDTH, y(tick))], "#222" if tick == 1 else "#ddd"))
        shapes.append(text(left - 4, y(tick) + 4, f"{tick:g}", "end"))
    shapes += [text(x(size), BOTTOM + 16, size_name(size)) for size in sizes]
    ascending = sorted((row for row in rows if row.order == order), key=lambda row: row.size)
    for build, colour in COLOURS.items():
        points = [(x(row.size), ratio) for row in ascending if (ratio := row.time_ratio(build))]
        if points:
            shapes.append(line([(at, y(ratio.median)) for at, ratio in points], colour, 2))
        for at, ratio in points:
            shapes.append(line([(at, y(ratio.median - ratio.spread)), (at, y(ratio.median + ratio.spread))], colour))
            shapes.append(f'<circle cx="{at:.1f}" cy="{y(ratio.median):.1f}" r="3" fill="{colour}"/>')
    return shapes


def plot(rows: list[Row]) -> str:
    """`rows` are those of one workload."""
    title = f"{rows[0].workload}: time over plain -O2, by bytes of nodes"
    medians = [ratio.median for row in rows for build in COLOURS if (ratio := row.time_ratio(build))]
    highest = math.ceil(max([1.25, *medians]) * 4) / 4
    shapes = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>', text(WIDTH / 2, 18, title)]
    for index, order in enumerate(ORDERS):
        shapes += panel(rows, order, MARGIN + index * (PANEL_WIDTH + MARGIN), highest)
    for index, build in enumerate(build for build in COLOURS if build in rows[0].nanoseconds):
        left = 150 + 100 * index
        shapes.append(line([(left, HEIGHT - 14), (left + 16, HEIGHT - 14)], COLOURS[build], 3))
        shapes.append(text(left + 20, HEIGHT - 10, RIVALS[build], "start"))
    attributes = f'width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {attributes} font-size="12">'
    return "\n".join([opening, f"<title>{escape(title)}</title>", *shapes, "</svg>\n"])
