"""Drawing aids for the lessons: colours, heat maps, and a slider that needs no server."""

import base64
import html
import io
import math
from dataclasses import dataclass

import matplotlib.pyplot as plt
import numpy as np

# From Okabe and Ito's palette, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#666666"

plt.rcParams.update(
    {
        "axes.prop_cycle": plt.cycler(color=[BLUE, ORANGE, GREEN, GREY]),
        "axes.spines.right": False,
        "axes.spines.top": False,
        "axes.titlesize": 11,
        "figure.constrained_layout.use": True,
        "figure.dpi": 150,
        "font.size": 10,
        "legend.frameon": False,
    }
)


def panels(count, height=3.3, **options):
    """A row of axes, as wide as the page."""
    return plt.subplots(1, count, figsize=(8.4, height), **options)[1]


def heat_map(ax, M, title, *, lifted=False, numbers=False):
    """Blue is 1, pale 0 and red -1. A lifted matrix gets lines between its blocks."""
    ax.imshow(M, cmap="RdBu", vmin=-1.2, vmax=1.2)
    ax.set(title=title, xticks=[], yticks=[])
    ax.spines[:].set(visible=True, color=GREY)
    ax.set_xticks(np.arange(1, M.shape[1]) - 0.5, minor=True)
    ax.set_yticks(np.arange(1, M.shape[0]) - 0.5, minor=True)
    ax.tick_params(which="minor", length=0)
    ax.grid(which="minor", color="white")
    n = math.isqrt(len(M))
    for edge in range(n, n * n, n) if lifted else ():
        ax.axhline(edge - 0.5, color=GREY, linewidth=0.7)
        ax.axvline(edge - 0.5, color=GREY, linewidth=0.7)
    for i, row in enumerate(M if numbers else ()):
        for j, entry in enumerate(row):
            colour = "white" if abs(entry) > 0.65 else "black"
            ax.text(j, i, f"{round(entry, 3):.3g}", ha="center", va="center", color=colour, size=9)


_SHOW_FRAME = """
const box = this.closest('.slider'), frames = box.querySelectorAll('img');
frames.forEach((frame, k) => frame.style.display = k == this.value ? '' : 'none');
box.querySelector('output').textContent = frames[this.value].dataset.label;
"""


def slider(draw, values, label, description, start=0):
    """Call ``draw(value)`` for every value now, and let a slider choose among the pictures.

    ``label`` is a format such as ``"ρ = {:g}"``; ``description`` is the pictures' alt text.
    The slider opens on the value whose index is ``start``.
    """
    frames = []
    for value in values:
        draw(value)
        picture = io.BytesIO()
        plt.gcf().savefig(picture, format="png")
        plt.close()
        frames.append((label.format(value), base64.b64encode(picture.getvalue()).decode()))
    return _Slider(frames, description, start)


@dataclass(repr=False)
class _Slider:
    frames: list[tuple[str, str]]
    description: str
    start: int

    def _repr_html_(self):
        pictures = "".join(
            f'<img src="data:image/png;base64,{picture}" alt="{html.escape(self.description)}" '
            f'data-label="{html.escape(label)}" '
            f'style="width:100%;{"" if k == self.start else "display:none"}">'
            for k, (label, picture) in enumerate(self.frames)
        )
        return (
            f'<div class="slider" style="max-width:60em">{pictures}'
            '<label style="display:flex;gap:1em;align-items:center;margin:.5em 0">'
            f'<output style="min-width:7em;font-weight:bold">{self.frames[self.start][0]}</output>'
            f'<input type="range" min="0" max="{len(self.frames) - 1}" value="{self.start}" '
            f'autocomplete="off" style="flex:1;accent-color:{BLUE}" oninput="{_SHOW_FRAME}">'
            "</label></div>"
        )
