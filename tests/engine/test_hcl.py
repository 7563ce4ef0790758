"""Basic events, sampling, common causes and refusals, against closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pipewarden.engine import hcl
from pipewarden.engine.bayesnet import Node
from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._formulas import Call, Reference, Time, parse, text_of
from pipewarden.engine.system import spar_h


def tree(events, top="top", **parts):
    return hcl.Analysis(hcl.Model(events=events, **parts)).fault_tree(top)


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        (hcl.Probability("0.1 + years / 100"), 0.14),
        (hcl.Probability("exponential(1e-5, hours)"), 1 - math.exp(-0.3504)),
        (
            hcl.Probability("lognormal_median(1e-3, 5)"),
            stats.lognorm(math.log(5) / stats.norm.ppf(0.95), scale=1e-3).mean(),
        ),
        (hcl.Exponential(0.05), stats.expon(scale=20).cdf(4)),
        (hcl.Weibull(10, 2.5), stats.weibull_min(2.5, scale=10).cdf(4)),
        (
            hcl.Weibull(10, 2.5, 7),
            1 - stats.weibull_min(2.5, scale=10).sf(11) / stats.weibull_min(2.5, scale=10).sf(7),
        ),
        (hcl.Repairable(0.5, 87.6), 0.005 / 1.005),
        (hcl.Repairable(0.1, 87_600), (1 - math.exp(-0.8)) / 2),
        (hcl.Weibull(10, 2, 1, repair_hours=87.6), 0.001 / 1.001),  # at 5 years old its rate is 0.1
        (hcl.Table((2, 6), (0.1, 0.5)), 0.3),
        (hcl.Table((0, 1), (0.1, 0.5)), 0.5),
        (hcl.House(True), 1),
    ],
)
def test_each_kind_of_event_after_four_years(event, expected):
    assert tree({"top": event}).probability(4) == pytest.approx([expected], rel=1e-9)


@pytest.mark.parametrize(
    ("formula", "peer"),
    [
        ("lognormal_median(1e-3, 5)", stats.lognorm(math.log(5) / 1.644854, scale=1e-3)),
        ("lognormal_log(-7, 0.5)", stats.lognorm(0.5, scale=math.exp(-7))),
        ("uniform(0.1, 0.3)", stats.uniform(0.1, 0.2)),
        ("normal(0.5, 0.05)", stats.norm(0.5, 0.05)),
        ("gamma(3, 0.01)", stats.gamma(3, scale=0.01)),
        ("beta(2, 48)", stats.beta(2, 48)),
    ],
)
def test_samples_follow_their_distribution(formula, peer):
    compiled = tree({"top": hcl.Probability(formula)})
    samples = compiled.sample(1, count=50_000)
    assert compiled.probability(1) == pytest.approx([peer.mean()], rel=1e-5)
    found = [samples.mean[0], *(samples.percentile(n)[0] for n in (5, 50, 95))]
    assert found == pytest.approx([peer.mean(), *peer.ppf([0.05, 0.5, 0.95])], rel=0.03)


def test_a_parameter_is_drawn_once_for_all_that_use_it():
    def mean_of_both(formula):
        events = {
            "a": hcl.Probability(formula),
            "b": hcl.Probability(formula),
            "top": hcl.Gate("and", ("a", "b")),
        }
        return tree(events, parameters={"p": hcl.Parameter("uniform(0, 1)")}).sample(1, count=20_000).mean[0]

    assert (mean_of_both("p"), mean_of_both("uniform(0, 1)")) == pytest.approx((1 / 3, 1 / 4), rel=0.02)


def test_a_top_that_is_all_but_certain_keeps_its_precision():
    events = {f"e{n}": hcl.Exponential(1) for n in range(4)}
    events |= {"top": hcl.Gate("at_least", tuple(events), 2)}
    compiled, lasts = tree(events), math.exp(-30)
    assert compiled.hazard(30) == pytest.approx([-math.log(4 * lasts**3)])
    assert compiled.importance(30).birnbaum == pytest.approx(np.full((4, 1), 3 * lasts**2), rel=1e-6, abs=0)


def test_a_common_cause_takes_its_share_of_the_less_likely_member():
    events = {"a": hcl.Probability(0.1), "b": hcl.Probability(0.02), "top": hcl.Gate("and", ("a", "b"))}
    groups = {"pair": hcl.CommonCause("beta", ("a", "b"), (0.1,))}
    assert tree(events, common_causes=groups).probability(1) == pytest.approx([0.002 + 0.998 * 0.098 * 0.018])
    assert tree(events, "a", common_causes=groups).probability(1) == pytest.approx([0.1], rel=0.003)


def test_a_tree_thousands_of_gates_deep_is_solved():
    events, expected = {"g0": hcl.Probability(0.5)}, 0.5
    for n in range(1, 3000):
        events |= {
            f"e{n}": hcl.Probability(0.3),
            f"g{n}": hcl.Gate(("and", "or")[n % 2], (f"g{n - 1}", f"e{n}")),
        }
        expected = 1 - 0.7 * (1 - expected) if n % 2 else 0.3 * expected
    assert tree(events, "g2999").probability(1) == pytest.approx([expected])


def test_spar_h_adjusts_for_three_adverse_factors():
    assert spar_h(0.001, [2, 2, 5, 10]) == pytest.approx(0.1668, abs=5e-5)
    assert spar_h(0.01, [50, 10]) == 1


LOOP = tuple(Node(name=a, states=("x",), parents=(b,), table=np.ones((1, 1))) for a, b in ("ab", "ba"))


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"events": {"top": hcl.Probability("__import__('os')")}}, "there is no function __import__"),
        ({"events": {"top": hcl.Probability("2 ^ 3")}}, "power with"),
        ({"events": {"top": hcl.Probability("1 / 0")}}, "not a finite number"),
        ({"events": {"top": hcl.Probability("lognormal(0.1, 0.5)")}}, "error factor must be 1 or more"),
        ({"events": {"top": hcl.Exponential("years")}}, "rate per year must not depend on time"),
        ({"events": {"top": hcl.Weibull(0, 2)}}, "scale years must be above zero"),
        ({"events": {"top": hcl.Table((2, 1), (0, 0))}}, "years of its table must rise"),
        ({"events": {"a": hcl.House(True), "top": hcl.Gate("at_least", ("a",), 2)}}, "between 1 and 1"),
        ({"parameters": {"p": hcl.Parameter("q"), "q": hcl.Parameter("p")}}, "cycle: p → q → p"),
        ({"networks": {"n": hcl.BayesianNetwork(LOOP)}}, "network n: there is a cycle: a → b → a"),
        (
            {"events": {"top": hcl.Corrosion("internal", place=hcl.Place(1, 0, 1))}},
            "needs a corrosion forecast",
        ),
    ],
)
def test_a_fault_is_named(parts, message):
    with pytest.raises(InputError, match=message):
        tree(**{"events": {"top": hcl.House(True)}} | parts)


def test_corrosion_of_the_same_pipe_is_not_counted_twice():
    events = {
        name: hcl.Corrosion("internal", place=hcl.Place(1, at, at + 9)) for name, at in (("a", 0), ("b", 5))
    }
    model = hcl.Model(events=events | {"top": hcl.Gate("or", ("a", "b"))})
    with pytest.raises(InputError, match="a and b are corrosion of the same pipe"):
        hcl.Analysis(model, lambda event: hcl.ZoneCurves("z", np.ones(1), np.zeros((1, 31)))).fault_tree(
            "top"
        )


ATOMS = st.floats(-1e9, 1e9) | st.builds(Reference, st.text(max_size=6)) | st.just(Time("years"))
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: st.builds(
        Call, st.sampled_from(["add", "sub", "div", "pow", "max"]), st.tuples(inner, inner)
    ),
    max_leaves=8,
)


@given(EXPRESSIONS)
def test_a_formula_is_read_back_as_it_was_written(expression):
    assert parse(text_of(expression)) == expression


@given(st.text("0123456789.e+-*/(), abxp'[]", max_size=20))
def test_any_text_gives_a_probability_or_an_input_error(text):
    try:
        [probability] = tree({"top": hcl.Probability(text)}).probability(1)
    except InputError as error:
        message = str(error)
        assert message.startswith("Event top")
    else:
        assert 0 <= probability <= 1


def test_members_of_a_common_cause_group_share_their_draws():
    events = {name: hcl.Probability("lognormal(1e-4, 5)") for name in "abc"}
    events["top"] = hcl.Gate(hcl.GateKind.AND, ("a", "b", "c"))
    group = hcl.CommonCause(hcl.CommonCauseModel.BETA, ("a", "b", "c"), (0.1,))
    samples = tree(events, common_causes={"pumps": group}).sample(1, count=20_000)
    assert samples.mean == pytest.approx(0.1 * 1e-4, rel=0.05)
