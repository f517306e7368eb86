"""The examples in the README, the docs and each command's help, run as a reader would."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from symfif.cli.main import COMMANDS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


def fences(page):
    return re.findall(r"^```(pycon|console)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def output_of(cli, line):
    program, *arguments = shlex.split(line.replace("\\\n", " "), comments=True)
    if program == "cat":
        return Path(*arguments).read_text("utf-8")
    assert program == "symfif", f"a console example can run only symfif and cat: {line}"
    if "--pdf" in arguments and shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not installed (on Debian: texlive-latex-recommended)")
    result = cli(*arguments)
    return result.out + result.err


@pytest.mark.parametrize("page", [p for p in PAGES if fences(p)], ids=lambda page: page.stem)
@pytest.mark.slow
def test_examples_print_what_the_page_shows(page, cli):
    names, failures = {}, []
    for number, (kind, text) in enumerate(fences(page)):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, f"{page.name}:{number}", "", 0)
            doctest.DocTestRunner(optionflags=FLAGS).run(test, None, failures.append, False)
            names = test.globs
            continue
        for line, shown in re.findall(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", text, re.M):
            printed = output_of(cli, line)
            if not doctest.OutputChecker().check_output(shown, printed, FLAGS):
                failures.append(f"$ {line}\nshown:\n{shown}printed:\n{printed}")
    assert not failures, "\n".join(failures)


@pytest.mark.parametrize("page", [*PAGES, ROOT / "derivations/README.md"], ids=lambda p: p.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`|\$.*?\$", "", page.read_text("utf-8"), flags=re.S)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


@pytest.mark.parametrize("command", [(), *zip(COMMANDS)], ids=lambda c: "".join(c) or "symfif")
def test_help_has_an_example_that_works(command, cli):
    text = cli(*command, "--help").out
    examples = re.findall(r"^ +symfif (.*)", text.partition("Example")[2], re.M)
    assert examples
    for example in examples:
        result = cli(*shlex.split(example))
        # The example paper has a slip, which `check` reports by its exit status.
        assert result.status == (1 if command == ("check",) else 0), result.err
