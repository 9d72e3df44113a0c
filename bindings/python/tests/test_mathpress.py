"""The installed package. Run `pip install ./bindings/python pytest`, and then `pytest bindings/python/tests`."""

import doctest
import multiprocessing
import pickle
import subprocess
import sys
import sysconfig
import threading
import zipfile
from pathlib import Path

import pytest

import mathpress

START = '<math xmlns="http://www.w3.org/1998/Math/MathML"'
PAPER = "\\documentclass{article}\\begin{document}\n\\section{É} $x^2$ %s\n\\section{B}\\end{document}"


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MATHPRESS_TEX_TREE", "none")


def test_a_formula_becomes_grouped_mathml():
    product = "<mrow><mn>2</mn><mo>\u2062</mo><mi>x</mi></mrow>"
    assert mathpress.to_mathml("2x+1") == f"{START}>{product}<mo>+</mo><mn>1</mn></math>"
    assert mathpress.to_mathml("x", display=True) == f'{START} display="block"><mi>x</mi></math>'
    assert doctest.testmod(mathpress) == (0, 1)


def test_an_error_carries_its_place_in_characters():
    tex = "𝑥+\né\\alpah"
    with pytest.raises(mathpress.TexError, match=r"2:2: error\[undefined-command\].*did you mean") as caught:
        mathpress.to_mathml(tex)
    [fault] = pickle.loads(pickle.dumps(caught.value)).diagnostics
    assert (tex[fault.start : fault.end], fault.file) == ("\\alpah", None)
    formula = mathpress.compile(tex)
    assert formula.has_errors and formula.diagnostics == [fault] and "<merror>" in formula.mathml


def test_a_compiler_keeps_its_preamble_and_options_through_pickle():
    compiler = pickle.loads(pickle.dumps(mathpress.Compiler(r"\newcommand\R{\mathbb R}", markup="content")))
    assert "<ci>y</ci>" in compiler.to_mathml(r"\gdef\R{y}\R")
    assert "<reals/>" in pickle.loads(pickle.dumps(compiler.compile(r"\R"))).mathml
    with pytest.raises(mathpress.TexError, match="<preamble>:1:1"):
        mathpress.Compiler(r"\nosuch")
    with pytest.raises(ValueError, match="latex, mediawiki"):
        mathpress.Compiler(dialect="other")


def test_many_formulas_keep_their_order():
    formulas = [f"x^{{{number}}}" if number % 7 else "x^" for number in range(70_000)]
    results = mathpress.Compiler().compile_many(iter(formulas), threads=3)
    assert [result.mathml for result in results] == [mathpress.compile(tex).mathml for tex in formulas]
    assert sum(result.has_errors for result in results) == 10_000
    for bad in ("x", [7]):
        with pytest.raises(TypeError):
            mathpress.Compiler().compile_many(bad)


def test_other_threads_run_meanwhile():
    """The interval is so long that this thread runs again only when the other lets the lock go."""
    ended, interval = [], sys.getswitchinterval()
    worker = threading.Thread(target=lambda: ended.append(mathpress.Compiler.compile_many(compiler, formulas)))
    compiler, formulas = mathpress.Compiler(), [r"\def\a{\a}\a"] * 8
    sys.setswitchinterval(1000)
    try:
        worker.start()
        assert not ended
    finally:
        sys.setswitchinterval(interval)
        worker.join()


def count(size):
    return len(mathpress.Compiler().compile_many(["x"] * size))


@pytest.mark.skipif(sys.platform != "linux", reason="only there is fork usual")
def test_a_forked_process_has_threads_of_its_own():
    assert count(500) == 500
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count, [500]).get(timeout=120) == 500


def test_no_input_crashes_a_thread_with_a_small_stack():
    nested = ["{", "\\frac1{", "x^{", "\\left(", "\\text{$", "\\expandafter", "("]
    formulas = [start * depth for start in nested for depth in (110, 10_000)] + ["\\def\\a{\\a\\a}\\a", "\0"]
    Path("deep.tex").write_text(PAPER % ("\\hbox{" * 5000), encoding="utf-8")
    results = []

    def work():
        results.extend(mathpress.compile(tex).to_svg()[:4] for tex in formulas)
        results.append(mathpress.convert("deep.tex", "deep.pdf")[0].severity)

    size = threading.stack_size(128 << 10)
    thread = threading.Thread(target=work)
    thread.start()
    threading.stack_size(size)
    thread.join()
    assert results == ["<svg"] * len(formulas) + ["error"]
    with pytest.raises(UnicodeError):
        mathpress.to_mathml("\ud800")


def test_a_formula_shows_in_a_notebook_and_prints():
    formula = mathpress.compile(r"\frac12")
    assert "<svg" in formula._repr_html_() and formula.to_pdf().startswith(b"%PDF")
    with pytest.warns(UserWarning, match="10FFFD"):
        mathpress.compile("\\text{\U0010fffd}").to_svg()


def test_a_file_is_converted_as_the_command_does(capfd):
    Path("a.tex").write_text(PAPER % "\\nosuch", encoding="utf-8")
    [fault] = mathpress.convert(Path("a.tex"), "a.html")
    assert (fault.file, fault.line, fault.column, fault.code) == ("a.tex", 2, 19, "undefined-command")
    assert capfd.readouterr() == ("", "")
    command = subprocess.run([Path(sysconfig.get_path("scripts"), "mathpress"), "a.tex"], capture_output=True, check=False)
    assert (command.returncode, command.stdout) == (1, Path("a.html").read_bytes())


def test_keywords_are_options():
    Path("a.tex").write_text(PAPER % "", encoding="utf-8")
    Path("own.css").write_text("p { order: 7 }")
    assert mathpress.convert("a.tex", "a.html", split=True, fragment=False, css=[Path("own.css")], limit_factor=2) == []
    assert "order: 7" in Path("a.css").read_text(encoding="utf-8") and Path("a-1.html").exists()
    for options in ({"nosuch": 1}, {"watch": True}, {"confine": "1,1"}, {"to": "nosuch"}, {"help": True}):
        with pytest.raises(ValueError):
            mathpress.convert("a.tex", "b.html", **options)
    with pytest.raises(FileNotFoundError):
        mathpress.convert("absent.tex", "b.html")
    with pytest.raises(OSError, match="cannot write"):
        mathpress.convert("a.tex", "absent/b.html")


def test_the_command_converts_a_corpus():
    Path("in").mkdir()
    Path("in/a.tex").write_text(PAPER % "", encoding="utf-8")
    subprocess.run([sys.executable, "-m", "mathpress", "corpus", "in", "-o", "out", "--to", "epub,pdf"], check=True)
    assert zipfile.is_zipfile("out/a/a.epub") and Path("out/a/a.pdf").read_bytes().startswith(b"%PDF")
