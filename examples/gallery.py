"""Redraw the papers' figures: python examples/gallery.py [FOLDER], by default into gallery/.

Dalla and Drakopoulos print the data of their figures. The other two papers do not, so those
figures show the same constructions on made-up data.
"""

import argparse
import io
import math
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import MultipleLocator
from PIL import Image  # comes with matplotlib

from symfif import AffineFIF, PolarFIF, SplineFIF, plot

X, Y = [0, "1/2", "3/4", 1], [0, "-1/3", "1/2", "1/3"]


def panels(width, height, *grid, **options):
    figure = Figure((width, height), layout="constrained")
    return figure, figure.subplots(*grid, **options)


def example_1():
    """Dalla and Drakopoulos, Figure 1."""
    figure, ax = panels(6.4, 3.6)
    plot(AffineFIF(X, Y, [-0.99, "-3/8", "-1/2"]), ax, rectangle=(-1, 1))
    ax.set_title("$s$ = (−0.99, −3/8, −1/2)")
    return figure


def example_2():
    """Dalla and Drakopoulos, Figure 2."""
    figure, ax = panels(6.4, 3.6)
    plot(AffineFIF(X, Y, [-0.99, 0, 0]), ax, rectangle=("-1/2", "1/2"))
    ax.set_title("$s$ = (−0.99, 0, 0)")
    return figure


def theorem_3():
    """Its bounds keep the images in the rectangle, but the graph may stay in without them."""
    figure, axes = panels(8, 3.4, 1, 2, sharey=True)
    cases = {"Within the bounds": ["1/2", "-3/8", "1/2"], "Beyond them": ["3/5", "0", "0"]}
    for ax, (name, scale) in zip(axes, cases.items()):
        plot(AffineFIF(X, Y, scale), ax, rectangle=(-1, 1), images=True)
        ax.set_title(f"{name}: $s$ = ({', '.join(scale)})".replace("-", "−"))
    return figure


def example_3():
    """Dalla and Drakopoulos, Figures 3 and 4. They leave open at which point the curve starts."""
    points = [("-3/4", "-1/2"), ("1/2", "3/4"), ("3/4", "-1/2"), ("-3/4", "3/4")]
    starts = {"From the first point": points, "From the smallest angle": [*points[1:], points[0]]}
    figure, rows = panels(8, 6, 2, 2, width_ratios=(2, 3))
    for (curve, graph), (name, ordered) in zip(rows, starts.items()):
        f = PolarFIF(ordered, [-0.9, 0.9, -0.9, 0.5])
        plot(f, curve).set(title=name, xlim=(-2, 2), ylim=(-2, 2), yticks=range(-2, 3))
        plot(f.radius, graph).set(title="Its radius", xlabel=r"$\theta$", ylim=(-0.25, 2.15))
        graph.axhline(0, color="0.35", linewidth=0.7)
        graph.xaxis.set_major_locator(MultipleLocator(math.pi / 2))
        graph.xaxis.set_major_formatter(lambda angle, _: rf"${angle / math.pi:g}\pi$")
    return figure


def insertion():
    """Kocić, Figure 1: a new node changes the function, and a new knot does not."""
    f = AffineFIF([0, "1/3", "2/3", 1], [0, "4/5", "1/5", "1/2"], ["1/3", "-1/3", "1/3"])
    new = "4/9"
    changed = {"A new node": f.insert_node(new, "9/10"), "A new knot": f.insert_knot(new)}
    figure, axes = panels(8, 3.2, 1, 2, sharey=True)
    for ax, (name, g) in zip(axes, changed.items()):
        plot(f, ax, label="before", linewidth=2.5, color="0.8")
        plot(g, ax, label="after", color="C0").set_title(name)
        ax.plot(4 / 9, float(g.value(new)), "o", color="C3", markersize=5, zorder=4)
    return figure


def splines():
    """Somogyi and Soós, Figures 1 to 3. The fractal spline is rough in its second derivative."""
    hours, traffic = range(0, 25, 3), [34, 12, 18, 66, 58, 80, 47, 71, 38]
    spline, fractal = SplineFIF(hours, traffic, 0), SplineFIF(hours, traffic, 0.5)
    curves = {
        "Cubic spline": spline,
        "Affine FIF, $d$ = 0.25": AffineFIF(hours, traffic, 0.25),
        r"Cubic spline FIF, $\alpha$ = 0.5": fractal,
    }
    figure, grid = panels(8, 5, 2, 2, sharex=True)
    *axes, last = grid.flat
    for ax, (name, f) in zip(axes, curves.items()):
        plot(f, ax).set(title=name, xticks=hours, ylim=(0, 95))
    plot(fractal.derivative().derivative(), last, label="spline FIF")
    plot(spline.derivative().derivative(), last, label="spline")
    last.set(title="Second derivatives", ylim=(-35, 24))
    last.legend(loc="lower center", ncols=2)
    return figure


def save(figure, path):
    """A PNG with a palette, which is under half the usual size."""
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=140)
    Image.open(full).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default="gallery", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for draw in (example_1, example_2, theorem_3, example_3, insertion, splines):
        path = folder / f"{draw.__name__.replace('_', '-')}.png"
        save(draw(), path)
        print(path)


if __name__ == "__main__":
    main()
