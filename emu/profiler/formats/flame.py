"""A flame graph as SVG: each call is a bar under its caller, as wide as its cycles."""

from collections.abc import Iterator

from emu.profiler.call_graph import Flame

WIDTH, ROW, LETTER = 1100, 19, 7
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_EXECUTED, _MODELLED = ("#9ecae9", "#bcdaf0"), ("#f5c566", "#f8d690")


def flame_graph(root: Flame) -> str:
    bars = list(_bars(root, 0, 0, WIDTH / max(root.cycles, 1), max(root.cycles, 1)))
    height = ROW * (1 + max(depth for depth, _ in bars))
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" '
        'font-family="ui-monospace, DejaVu Sans Mono, monospace" font-size="11.5">'
    )
    return "\n".join([opening, *(bar for _, bar in bars), "</svg>", ""])


def _bars(flame: Flame, left: float, depth: int, scale: float, total: int) -> Iterator[tuple[int, str]]:
    width, name = flame.cycles * scale, "".join(each if each.isprintable() else "?" for each in flame.name)
    room = int((width - 6) / LETTER)
    label = name if len(name) <= room else name[: room - 1] + "…" if room > 2 else ""
    colour = (_MODELLED if flame.modelled else _EXECUTED)[depth % 2]
    title = f"{name}: {flame.cycles:,} cycles, {flame.cycles / total:.1%}{', modelled' * flame.modelled}"
    box = f'x="{left:.1f}" y="{depth * ROW}" width="{width:.1f}" height="{ROW - 1}" fill="{colour}"'
    text = (
        f'<text x="{left + 3:.1f}" y="{depth * ROW + 13}">{label.translate(_ESCAPES)}</text>' if label else ""
    )
    bar = f'<rect {box} stroke="#fff" stroke-width=".5"/>'
    yield depth, f"<g><title>{title.translate(_ESCAPES)}</title>{bar}{text}</g>"
    for callee in flame.callees:
        yield from _bars(callee, left, depth + 1, scale, total)
        left += callee.cycles * scale
