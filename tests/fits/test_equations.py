import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aftersearch.fits.inputs.equations import CONSTANT, EquationReader, backticked

NAMES = ["a", "b", "body mass", "body", "âge", "size (m², net)", "a*b", "a-b", "2020"]


def read(text, names=NAMES):
    return [
        {names[j] if j != CONSTANT else 1: float(v) for j, v in form.items() if v}
        for form, _ in EquationReader(names).read(text)
    ]


@pytest.mark.parametrize(
    ("text", "forms"),
    [
        ("a = b = 1", [{"a": 1, 1: -1}, {"b": 1, 1: -1}]),
        ("a == 0; b = 0\n body = 0,", [{"a": 1}, {"b": 1}, {"body": 1}]),
        ("(a + b)/2 = -2^2", [{"a": 0.5, "b": 0.5, 1: 4}]),
        ("2a − 3(b - 1) = 1e1 × a", [{"a": -8, "b": -3, 1: 3}]),
        ("a - b - a*2 = 0", [{"a": -1, "b": -1}]),
        ("0.1*a + 0.2*a = 0.3*a", [{}]),
        ("body mass = 2 body", [{"body mass": 1, "body": -2}]),
        ("a\u0302ge = size (m², net)", [{"âge": 1, "size (m², net)": -1}]),
        ("a*b = 0", [{"a*b": 1}]),
        ("`a-b` = 'body mass'", [{"a-b": 1, "body mass": -1}]),
        ("`2020` = 2020", [{"2020": 1, 1: -2020}]),
        ("a = 2020.5", [{"a": 1, 1: -2020.5}]),
    ],
)
def test_reads(text, forms):
    assert read(text) == forms


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("b*a = 1", "not linear"),
        ("a^2 = 1", "not linear"),
        ("1/a = 1", "not linear"),
        ("log(a) = 0", "unknown name 'log'"),
        ("Body Mass = 0", "Did you mean `body mass`"),
        ("ab = 0", "unknown name 'ab'"),
        ("__import__('os').getcwd() = 0", "unknown name"),
        ("a >= 0", "inequality"),
        ("a + b", "needs an = sign"),
        ("1 = 1", "names no column"),
        ("a = ", "lacks a name"),
        ("a b = 0", "lacks an operator"),
        ("(a = 0", "closing bracket"),
        ("a/0 = 1", "divides by zero"),
        ("1/2a = 1", "ambiguous"),
        ("a = 0,5", "comma between digits"),
        ("a-b = 0", "ambiguous"),
        ("a = 2020", "ambiguous"),
        ("a = 9^9^9^9", "not a finite number"),
        ("a = 1e999999999", "too large"),
        pytest.param("(" * 2000 + "a = 0", "too deeply", id="deep"),
    ],
)
def test_errors_quote_the_restriction(text, problem):
    with pytest.raises(ValueError, match=re.escape(problem)) as error:
        read(f"b = 1, {text}")
    assert f"The restriction {text.strip()!r}" in str(error.value)


def test_a_repeated_name_is_refused_only_when_used():
    assert read("b = 0", ["a", "a", "b"]) == [{"b": 1}]
    with pytest.raises(ValueError, match="several columns 'a'"):
        read("a = 0", ["a", "a", "b"])


@given(st.lists(st.text("ab é1.`'+-=,()\n", max_size=5), min_size=2, unique=True))
def test_any_name_can_be_quoted(names):
    text = f"{backticked(names[0])} = {backticked(names[1])}"
    assert read(text, names) == [{names[0]: 1, names[1]: -1}]


@given(st.text("ab 12.e`'+-*/^=,()<", max_size=12))
def test_any_text_is_read_or_refused(text):
    try:
        forms = read(text)
    except ValueError as error:
        assert str(error).startswith("The restriction")
    else:
        assert len(forms) <= text.count("=")
