"""Price and Hayes' experiment, on a speech-like signal that this script makes.

257 samples pass through a five-tap filter, and every fourth is kept. From those 65 the signal is
rebuilt by interpolation and by integration, and compared with linear and cubic interpolation.

    python examples/reconstruction.py [FIGURE.png]

It needs SciPy and Matplotlib. The figure goes to reconstruction.png unless another is named.
"""

import io
import sys

import numpy as np
from matplotlib.figure import Figure
from PIL import Image
from scipy.interpolate import CubicSpline
from scipy.signal import lfilter

from symfif.signal import reconstruct, resample_integrals

RATE, LENGTH, FACTOR, FRAMES = 8000, 257, 4, 30
TAPS = np.array([1, 4, 6, 4, 1]) / 16
DRAWN = {
    "fractal, stable": "Interpolation, stable method",
    "fractal, square": "Interpolation, the paper's square system",
    "fractal, integrals": "Integration",
    "cubic": "Cubic spline, for comparison",
}


def vowel(seed):
    """Pulses at the pitch of a voice and a little breath, through three resonances."""
    random = np.random.default_rng(seed)
    sound = random.normal(0, 0.01, 3 * LENGTH)
    sound[:: round(RATE / random.uniform(100, 200))] += 1
    for low, high, bandwidth in ((300, 750, 80), (900, 2000, 110), (2300, 3000, 160)):
        radius = np.exp(-np.pi * bandwidth / RATE)
        angle = 2 * np.pi * random.uniform(low, high) / RATE
        sound = lfilter([1], [1, -2 * radius * np.cos(angle), radius**2], sound)
    frame = sound[-LENGTH:] - sound[-LENGTH:].mean()
    return frame / np.abs(frame).max()


def observe(signal):
    return np.convolve(signal, TAPS, "same")[::FACTOR]


def estimates(y):
    """Each method's fine signal, with the times that its values belong to."""
    fine = np.arange(LENGTH)
    # Datum n is read as the integral over an interval centred on its sample, so the centres of
    # its parts lie halfway between fine samples.
    centres = np.arange(LENGTH - 1) - (FACTOR - 1) / 2
    return {
        "fractal, stable": (fine, reconstruct(y, FACTOR, TAPS).signal),
        "fractal, square": (fine, reconstruct(y, FACTOR, TAPS, method="square").signal),
        "fractal, integrals": (centres, resample_integrals(y[:-1], FACTOR, rescale=True)),
        "linear": (fine, np.interp(fine, fine[::FACTOR], y)),
        "cubic": (fine, CubicSpline(fine[::FACTOR], y)(fine)),
    }


def snr(truth, times, values):
    """In decibels, over the samples that every method covers."""
    covered = np.arange(LENGTH - 3)
    error = np.interp(covered, times, values) - truth[covered]
    return 10 * np.log10(np.sum(truth[covered] ** 2) / np.sum(error**2))


def misfit(y, values):
    """How far an estimate is from giving the data back, by its own model."""
    again = observe(values) if len(values) == LENGTH else values.reshape(-1, FACTOR).mean(axis=1)
    return np.abs(again - y[: len(again)]).max()


def report():
    """Print the table, and return the frame with the stable method's median ratio."""
    ratios, misfits = {}, {}
    for truth in map(vowel, range(FRAMES)):
        y = observe(truth)
        for name, (times, values) in estimates(y).items():
            ratios.setdefault(name, []).append(snr(truth, times, values))
            misfits.setdefault(name, []).append(misfit(y, values))
    print(f"Signal-to-noise ratio in dB on {FRAMES} frames, and the worst misfit to the data")
    print(f"{'':18}  median   worst  beats linear  beats cubic  misfit")
    for name, own in ratios.items():
        linear, cubic = (np.sum(np.greater(own, ratios[rival])) for rival in ("linear", "cubic"))
        print(
            f"{name:18}  {np.median(own):6.1f}  {min(own):6.1f}  {linear:12}  "
            f"{cubic:11}  {max(misfits[name]):6.0e}"
        )
    return np.argsort(ratios["fractal, stable"])[FRAMES // 2]


def draw(frame, path):
    truth = vowel(frame)
    y = observe(truth)
    found = estimates(y)
    figure = Figure(figsize=(9, 8), layout="constrained")
    top, *panels = figure.subplots(1 + len(DRAWN), sharex=True, sharey=True)
    top.plot(truth, color="0.45", linewidth=1, label="original")
    top.plot(np.arange(0, LENGTH, FACTOR), y, "o", color="black", markersize=3, label="observed")
    top.set_title(f"Original and observation, frame {frame}", loc="left", fontsize=10)
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    for panel, (name, title) in zip(panels, DRAWN.items()):
        panel.plot(truth, color="0.7", linewidth=1)
        panel.plot(*found[name], linewidth=1.1)
        panel.set_title(f"{title}: {snr(truth, *found[name]):.1f} dB", loc="left", fontsize=10)
    panels[-1].set(xlabel="sample", xlim=(0, LENGTH - 1))
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=100)
    # A palette halves the file.
    Image.open(full).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE).save(path, "png")


if __name__ == "__main__":
    draw(report(), sys.argv[1] if len(sys.argv) > 1 else "reconstruction.png")
