"""The two corollaries of Theorem 3, for data whose ends have the same height."""

from collections.abc import Iterator
from functools import partial

from symfif.audit.judging import Formula, Instance, Repair, Statement, Step, corrected
from symfif.audit.sources.dalla.graphs import Case, case
from symfif.audit.sources.dalla.rectangle import GREATEST, LEAST, Proof, about_the_maps
from symfif.audit.sources.dalla.settings import WHERE, region

_HIGHER, _LOWER = r"\max\{f_{n-1}, f_n\}", r"\min\{f_{n-1}, f_n\}"
STRIP_AS_PRINTED = rf"\frac{{a - {_HIGHER}}}{{a - f_0}}"
STRIP = rf"\frac{{a - {_LOWER}}}{{a - f_0}}"


def _greatest(in_the_a_term: str) -> str:
    first, second = (
        rf"\frac{{b - {_HIGHER}}}{{b - f_0}}",
        rf"\frac{{a - {in_the_a_term}}}{{a - f_0}}",
    )
    return rf"\min \left\{{ {first}, {second} \right\}}"


def _least(in_the_b_term: str) -> str:
    first, second = (
        rf"\frac{{a - {_LOWER}}}{{b - f_0}}",
        rf"\frac{{b - {in_the_b_term}}}{{a - f_0}}",
    )
    return rf"\max \left\{{ {first}, {second} \right\}}"


def _valley(scale: str, edges: str) -> Case:
    return case("0 1/2 1", "2 1 2", f"{scale} {scale}", edges)


def first(theorem: Proof) -> Iterator[Statement]:
    where, setting = WHERE("Corollary 1"), region(closed=True)
    sides = ("the true bound", "the printed one")
    for id, printed, right, finding in (
        ("max", _greatest(_HIGHER), _greatest(_LOWER), "in s_max the a term needs min"),
        ("min", _least(_LOWER), _least(_HIGHER), "in s_min the b term needs max"),
    ):
        bound = f"s_n^{{\\{id}}} = "
        repair = corrected(finding, bound + right, setting)
        yield Formula(
            f"corollary-1/{id}", where, bound + printed, setting, sides=sides, repair=repair
        )
    bounds = _least(_HIGHER), _greatest(_LOWER)
    same = (Step(f"{p} = {q}", setting) for p, q in zip(bounds, (LEAST, GREATEST)))
    inward = (*same, *theorem.sufficient)
    yield Instance(
        "corollary-1/if",
        where,
        partial(_valley("9/10", "1/2 5").if_within, _least(_LOWER), _greatest(_HIGHER)),
        text=r"With $f_0 = f_N$, the graph stays in $K = I \times [a, b]$ if the $s_n$ are within "
        "the printed bounds.",
        repair=Repair(
            "the printed bounds let the graph out",
            rf"It does if ${bounds[0]} \le s_n \le {bounds[1]}$ and $|s_n| < 1$.",
            inward,
        ),
    )
    yield Instance(
        "corollary-1/only-if",
        where,
        _valley("2/5", "1/2 5").only_if,
        text="The graph stays in $K$ only if the $s_n$ are within the bounds, which are the best "
        "possible.",
        note="This is false even with the corrected bounds, which the counterexample uses.",
        repair=about_the_maps(
            inward + theorem.necessary,
            "The corrected bounds",
        ),
    )


def strip_proof() -> Proof:
    """The corrected bounds hold just if every point of the strip goes into the strip."""
    setting = region(closed=True, strip=True)
    least = r"\min \left\{ \frac{a - f_{n-1}}{a - f_0}, \frac{a - f_n}{a - f_0} \right\}"
    corners = r"M_n(x_0, a) \ge a", r"M_n(x_N, a) \ge a"
    mean = (
        r"(x_N - x_0) M_n(x, y) = (x_N - x) M_n(x_0, a) + (x - x_0) M_n(x_N, a) "
        r"+ (x_N - x_0) s_n (y - a)"
    )
    bounded = setting.assuming(rf"0 \le s_n \le {least}")
    # With a negative scale, a point high enough above x_0 lands below the edge.
    high = r"f_0 - (f_{n-1} - a + 1)/s_n"
    return Proof(
        (
            Step(f"{STRIP} = {least}", setting),
            *(Step(corner, bounded) for corner in corners),
            Step(mean, setting),
        ),
        (
            Step(rf"s_n \le {least}", setting.assuming(*corners)),
            Step(f"M_n(x_0, {high}) < a < f_0 < {high}", setting.assuming("s_n < 0")),
        ),
    )


def second(shown: Proof) -> Iterator[Statement]:
    where, setting = WHERE("Corollary 2"), region(closed=True, strip=True)
    yield Formula(
        "corollary-2/max",
        where,
        r"s_n^{\max} = " + STRIP_AS_PRINTED,
        setting,
        sides=("the true bound", "the printed one"),
        repair=corrected("s_max needs min in place of max", r"s_n^{\max} = " + STRIP, setting),
    )
    yield Instance(
        "corollary-2/if",
        where,
        partial(_valley("9/10", "1/2").if_within, "0", STRIP_AS_PRINTED),
        text=r"With $f_0 = f_N$, the graph stays in $K = I \times [a, \infty)$ if "
        r"$0 \le s_n \le s_n^{\max}$, as printed.",
        repair=Repair(
            "the printed bound lets the graph out",
            rf"It does if $0 \le s_n \le {STRIP}$ and $s_n < 1$.",
            shown.sufficient,
        ),
    )
    repair = about_the_maps(shown.sufficient + shown.necessary, "The corrected bounds")
    for id, scale, condition in (
        ("only-if", "2/5", r"s_n \le s_n^{\max}"),
        ("only-if-nonnegative", "-1/10", r"0 \le s_n"),
    ):
        yield Instance(
            f"corollary-2/{id}",
            where,
            _valley(scale, "1/2").only_if,
            text=f"The graph stays in $K$ only if ${condition}$, and this is the best possible.",
            note="This is false even with the corrected bounds, which the counterexample uses.",
            repair=repair,
        )
