import runpy
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from symfif import InputError, SymfifError, SymfifWarning
from symfif.signal import matrix_form, reconstruct

TAPS = np.array([1, 4, 6, 4, 1]) / 16
ROOT = Path(__file__).parents[2]


def observed(signal, factor, taps, ends="zero"):
    margins = len(taps) // 2, (len(taps) - 1) // 2
    padded = np.pad(signal, margins, "reflect" if ends == "mirror" else "constant")
    return np.convolve(padded, taps, "valid")[::factor]


def off_the_fif(result, factor):
    """How far each sample is from the functional equation."""
    f, d, h = map(np.array, result)
    j = np.arange(len(f) - 1)
    source = j % factor * len(d)
    base = f[0] + (f[-1] - f[0]) * source / (len(f) - 1)
    return np.append(f[j] - h[j] - d[j // factor] * (f[source] - base), f[-1] - h[-1])


def noise(count, seed=0):
    return np.random.default_rng(seed).integers(-99, 100, count)


@pytest.mark.filterwarnings("ignore:the square system is unstable")
@pytest.mark.parametrize("ends", ["zero", "mirror"])
@pytest.mark.parametrize("method", ["stable", "square"])
@pytest.mark.parametrize("factor", [2, 3, 4])
@pytest.mark.parametrize("count", [3, 4, 8, 65, 1002])
def test_any_length_gives_the_observation_back(count, factor, method, ends):
    y = noise(count)
    result = reconstruct(y, factor, TAPS, method=method, ends=ends)
    assert len(result.signal) == len(result.height) == factor * (count - 1) + 1
    assert observed(result.signal, factor, TAPS, ends) == pytest.approx(y, abs=1e-9)
    assert np.abs(result.scale).max() < 1
    assert np.abs(off_the_fif(result, factor)).max() < 1e-9


@pytest.mark.parametrize("method", ["stable", "square"])
@pytest.mark.parametrize(("count", "factor"), [(3, 2), (9, 4), (11, 3)])
def test_exact_results_are_exact_and_agree_with_floats(count, factor, method):
    y, taps = noise(count), np.array([1, 4, 7, 3, 1], object)
    result = reconstruct(y, factor, taps, method=method, exact=True)
    assert all(value.is_Rational for part in result for value in part)
    assert list(observed(np.array(result.signal), factor, taps)) == list(y)
    assert not any(off_the_fif(result, factor))
    assert all(abs(d) < 1 for d in result.scale)
    near = reconstruct(y, factor, taps, method=method).signal
    assert near == pytest.approx(np.array(result.signal, float), abs=1e-5)


@pytest.mark.parametrize(
    "taps", [[1], [0.5, 0.5], [1, 2, 3, 4], [1, -1], [0.01, 1, 0.01], np.hanning(15)], ids=str
)
def test_other_filters_follow_numpys_centring(taps):
    y = noise(41)
    signal = reconstruct(y, 4, taps).signal
    assert np.convolve(signal, taps, "same")[::4] == pytest.approx(y, abs=1e-9)
    assert np.abs(signal).max() < 20 * np.abs(y).max()


def test_factor_one_undoes_the_filter():
    truth = noise(30)
    y = np.convolve(truth, [1, 3, 1], "same")
    assert reconstruct(y, 1, [1, 3, 1], exact=True).signal == tuple(truth)


def test_the_stable_method_is_bounded_least_squares_and_the_least_change():
    y = noise(33, seed=3)
    y[::8] //= 4  # these fix Q, and a small Q brings some of the scale to its bounds
    A = np.array([observed(pulse, 4, TAPS, "mirror") for pulse in np.eye(129)]).T
    Q, guess = matrix_form(y, 4)
    best = lsq_linear(A @ Q, y - A @ guess, (-0.99, 0.99), "bvls", tol=1e-14).x
    result = reconstruct(y, 4, TAPS, ends="mirror")
    assert 0 < np.sum(np.abs(best) > 0.989) < 32
    assert result.scale == pytest.approx(best, abs=1e-6)
    free = A * (np.arange(129) % 32 > 0)
    change = np.linalg.pinv(free) @ (y - A @ (guess + Q @ best))
    assert result.height == pytest.approx(guess + change, abs=1e-4)


def test_the_square_method_takes_the_stable_end():
    # The two signals are mirror images, so the artificial column must change ends between them.
    y = noise(401)
    forwards, backwards = (reconstruct(v, 4, TAPS, method="square").signal for v in (y, y[::-1]))
    assert forwards == pytest.approx(backwards[::-1], abs=1e-6)
    assert np.abs(forwards).max() < 100 * np.abs(y).max()


def test_a_square_solve_that_is_wild_at_both_ends_warns():
    with pytest.warns(SymfifWarning, match="unstable at both ends"):
        wild = reconstruct(noise(1002), 2, TAPS, method="square", ends="mirror")
    assert np.abs(wild.signal).max() > 100 * np.abs(noise(1002)).max()


@pytest.mark.parametrize("method", ["stable", "square"])
@pytest.mark.parametrize("level", [0, 0.3, 1e300])
def test_a_constant_stays_constant(level, method):
    y = observed(np.full(41, level), 4, TAPS)
    result = reconstruct(y, 4, TAPS, method=method)
    assert result.signal == pytest.approx(np.full(41, level))
    assert not result.scale.any()


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"factor": 0}, "factor must be at least 1"),
        ({"y": [1, 2]}, "too short"),
        ({"y": [1, 2, float("nan")]}, r"y\[2\]"),
        ({"taps": []}, "taps is empty"),
        ({"taps": [0, 0.0, 0]}, "taps are all zero"),
        ({"taps": [1, float("nan")]}, r"taps\[1\]"),
        ({"taps": [0, 0, 1]}, "short of rank"),
        ({"taps": [0, 0, 1], "method": "square"}, "short of rank"),
        ({"taps": [1, 0, -1], "factor": 1}, "short of rank"),
        ({"y": [0, 1, 0, 1, 0], "factor": 2, "method": "square"}, "singular for this signal"),
        ({"method": "cubic"}, "'stable' or 'square'"),
        ({"ends": "wrap"}, "'zero' or 'mirror'"),
    ],
)
def test_refusals(change, message, exact):
    with pytest.raises(InputError, match=message):
        reconstruct(**{"y": [1, 3, -2, 4, 2], "factor": 4, "taps": TAPS, "exact": exact} | change)


@pytest.mark.parametrize(("count", "message"), [(2050, "limited to 2,049"), (2000, "many digits")])
def test_a_hopeless_exact_solve_is_refused(count, message):
    with pytest.raises(InputError, match=message):
        reconstruct(noise(count), 4, [1, 4, 3**200, 4, 1], method="square", exact=True)


def test_without_scipy_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.linalg", None)
    with pytest.raises(SymfifError, match="pip install scipy"):
        reconstruct([1, 3, -2], 2, TAPS)


def test_the_experiment_prints_what_the_docs_report(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["reconstruction.py", str(tmp_path / "figure.png")])
    runpy.run_path(str(ROOT / "examples/reconstruction.py"), run_name="__main__")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
    page, rows = (ROOT / "docs/signals.md").read_text("utf-8"), capsys.readouterr().out.splitlines()
    assert len(rows) == 7
    for row in rows[2:]:
        figures, misfit = row.rsplit(maxsplit=1)
        assert figures in page
        assert (float(misfit) < 1e-12) == row.startswith("fractal")
