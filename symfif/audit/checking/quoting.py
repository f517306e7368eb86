"""Quote the author's formulas, free of macros and layout, in a form that is sure to compile."""

import re
from collections.abc import Sequence

from symfif.audit.reader.tokens import (
    CLOSERS,
    OPENERS,
    WORD_OPERATORS,
    Token,
    UnreadableError,
    argument,
    scan,
)

_SPACED = {"+", "-", "=", "<", ">", r"\le", r"\ge", r"\cdot", r"\times", "&", "\\\\", r"\over"}
_ARGUMENTS = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, "_": 1, "^": 1} | {
    f"\\{accent}": 1
    for accent in ("hat", "bar", "tilde", "mathbf", "mathcal", "mathbb", "text", "mathrm", "mathit")
}


def written_out(tokens: Sequence[Token]) -> str:
    """The tokens as LaTeX that a person would type, with brackets that grow where they must."""
    texts = [re.sub("array", "matrix", t.text) if "{array}" in t.text else t.text for t in tokens]
    opened: list[int] = []
    scripts: list[bool] = []
    parts = list(texts)
    for at, text in enumerate(texts):
        before = texts[at - 1] if at else ""
        if text in OPENERS or text == r"\lvert":
            opened.append(at)
            scripts.append(before in ("_", "^") or any(scripts))
        elif (text in CLOSERS or text == r"\rvert") and opened:
            start, _ = opened.pop(), scripts.pop()
            tall = any(
                t.startswith((r"\frac", r"\sum", r"\int", r"\begin")) for t in texts[start:at]
            )
            if tall and texts[start] != "{" and text != "}":
                parts[start], parts[at] = rf"\left{parts[start]}", rf"\right{text}"
        elif before in ("_", "^") or any(scripts):
            parts[at] = f"{{{text}}}" if text[1:] in WORD_OPERATORS else text
        elif text in _SPACED and before not in OPENERS | _SPACED | {"", ","}:
            parts[at] = f" {text} "
        elif text == ",":
            parts[at] = ", "
        is_word = re.search(r"\\[A-Za-z]+\Z", parts[at - 1]) if at else None
        follows_script = (
            not any(scripts) and at > 1 and (texts[at - 2] in ("_", "^") or before == "}")
        )
        if at and (
            text[0].isalpha()
            and is_word
            or follows_script
            and re.match(r"\\?[A-Za-z]", text)
            and text not in _SPACED
        ):
            parts[at - 1] += " "
    return " ".join("".join(parts).split())


def as_formula(latex: str) -> str:
    """A user's LaTeX between dollar signs if TeX is sure to typeset it, and else as plain text."""
    try:
        _check_arguments(scan(latex))
    except UnreadableError:
        return latex.replace("$", "")
    return f"${latex}$" if latex else ""


def _check_arguments(tokens: Sequence[Token]) -> None:
    """Raise unless each command has its arguments, no symbol two scripts, no matrix too many."""
    scripts, at = "", 0
    texts = [token.text for token in tokens]
    if texts.count(r"\over") > 1 or "&" * 9 in "".join(t for t in texts if t in ("&", "\\\\")):
        raise UnreadableError("too wide")
    while at < len(tokens):
        text, at = texts[at], at + 1
        for _ in range(_ARGUMENTS.get(text, 0)):
            inner, end = argument(tokens, at)
            if (
                end == at + 1
                and not re.fullmatch(r"[\w*+-]|\\[a-zA-Z]+", inner[0].text)
                or inner[:1]
                and end == at + 1
                and inner[0].text in _ARGUMENTS
            ):
                raise UnreadableError("no argument")
            _check_arguments(inner)
            at = end
        raised = "^" if text == "'" and texts[at - 2 : at - 1] != ["'"] else text
        if raised in ("_", "^") and raised in scripts:
            raise UnreadableError("two scripts")
        scripts = scripts + raised if text in ("_", "^", "'") else ""
