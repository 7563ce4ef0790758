"""Hybrid models against brute-force enumeration."""

from dataclasses import replace

import numpy as np
import pytest

from pipewarden.engine import hcl
from pipewarden.engine.bayesnet import Node
from pipewarden.engine.hcl import _ordering, _sweep
from pipewarden.formats.openpsa import read_open_psa, write_open_psa
from tests.support.brute_force import YEARS, Enumeration, random_case
from tests.support.scram import scram_probability


def close(value):
    return pytest.approx(value, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("first_seed", range(0, 300, 50))
def test_probability_importance_and_cut_sets(first_seed, monkeypatch):
    if first_seed >= 200:  # the paths that only large models take
        monkeypatch.setattr(_ordering, "_MOST_STATES_AT_ONCE", 1)
        monkeypatch.setattr(_sweep, "_VALUES_AT_ONCE", 1)
    for seed in range(first_seed, first_seed + 50):
        model, forecasts = random_case(seed, coherent=seed % 2)
        exact, tree = Enumeration(model, forecasts), hcl.Analysis(model, forecasts).fault_tree("top")
        top = exact.probability("top")
        assert tree.probability([1, YEARS])[1] == close(top), seed
        table = tree.importance([1, YEARS])
        for name in exact.names:
            if_so, if_not = (exact.probability("top", forced={name: value}) for value in (True, False))
            if name not in table.events:
                assert if_so == close(if_not), seed
                continue
            row = table.events.index(name), 1
            assert table.probability[row] == close(exact.probability(name)), seed
            assert table.birnbaum[row] == close(if_so - if_not), seed
            if top > 1e-4:
                assert table.criticality[row] == close(1 - if_not / top), seed
                assert table.fussell_vesely[row] == close(exact.probability("top", name) / top), seed
                assert table.risk_achievement_worth[row] == close(if_so / top), seed
                assert 1 / table.risk_reduction_worth[row] == close(if_not / top), seed
        sets, expected = tree.cut_sets(YEARS, limit=1000), exact.minimal_cut_sets("top")
        assert {frozenset(each.events) for each in sets.likeliest[0]} == expected, seed
        assert sets.count == len(expected) == len(sets.likeliest[0]), seed
        assert sets.occurrences == {name: sum(name in each for each in expected) for name in sets.occurrences}
        for each in sets.likeliest[0]:
            assert each.probability == close(exact.probability(*each.events) if each.events else 1), seed


def test_event_sequences_keep_the_dependence_between_their_steps():
    for seed in range(60):
        model, forecasts = random_case(seed)
        start, first, second = np.random.default_rng(seed).choice(list(model.events), 3).tolist()
        sequence = hcl.EventSequence(
            initiator=start,
            start="one",
            branches={"one": hcl.Branch(first, "two", "mild"), "two": hcl.Branch(second, "bad", "mild")},
            end_states={"bad": hcl.EndState(), "mild": hcl.EndState(), "never": hcl.EndState()},
        )
        exact = Enumeration(model, forecasts)
        outcomes = hcl.Analysis(replace(model, sequences={"s": sequence}), forecasts).outcomes("s")
        bad = exact.probability(start, first, second)
        assert {name: curve[0] for name, curve in outcomes.probabilities(YEARS).items()} == {
            "bad": close(bad),
            "mild": close(exact.probability(start) - bad),
            "never": 0,
        }


def test_samples_of_the_zones_multipliers_average_to_the_exact_probability():
    for seed in range(60):
        model, forecasts = random_case(seed)
        samples = hcl.Analysis(model, forecasts).fault_tree("top").sample([1, YEARS], count=4000)
        error = 4.5 * samples.probabilities[:, 1].std() / 4000**0.5 + 1e-12
        assert samples.mean[1] == pytest.approx(
            Enumeration(model, forecasts).probability("top"), abs=error
        ), seed


def storm_model(count):
    """Each pump fails with 0.9 in a storm, which has 0.01, and with 0.001 otherwise."""
    storm = Node(name="storm", states=("yes", "no"), table=np.array([0.01, 0.99]))
    table = np.array([[0.9, 0.1], [0.001, 0.999]])
    pumps = [Node(name=f"p{n}", states=("down", "up"), parents=("storm",), table=table) for n in range(count)]
    events = {pump.name: hcl.NetworkState("site", pump.name, ("down",)) for pump in pumps}
    return events, {"site": hcl.BayesianNetwork((storm, *pumps))}


def test_multiplying_marginals_would_be_eighty_times_too_low():
    events, networks = storm_model(2)
    analysis = hcl.Analysis(
        hcl.Model(events=events | {"top": hcl.Gate("and", tuple(events))}, networks=networks)
    )
    both, one = (analysis.fault_tree(name).probability(1)[0] for name in ("top", "p0"))
    assert both == close(0.01 * 0.9**2 + 0.99 * 0.001**2)
    assert both / one**2 == pytest.approx(81.2, abs=0.1)


def test_sixty_events_may_share_one_cause():
    events, networks = storm_model(60)
    for n in range(60):
        events |= {f"x{n}": hcl.Probability(0.02), f"g{n}": hcl.Gate("and", (f"p{n}", f"x{n}"))}
    events["top"] = hcl.Gate("or", tuple(f"g{n}" for n in range(60)))
    tree = hcl.Analysis(hcl.Model(events=events, networks=networks)).fault_tree("top")
    assert tree.probability(1)[0] == close(1 - 0.01 * (1 - 0.018) ** 60 - 0.99 * (1 - 2e-5) ** 60)


def test_the_export_of_a_hybrid_model_keeps_its_probability_here_and_in_scram(tmp_path):
    for seed in range(40):
        model, forecasts = random_case(seed)
        expected = Enumeration(model, forecasts).probability("top")
        content = write_open_psa(hcl.Analysis(model, forecasts).standalone(["top"], YEARS))
        again = hcl.Analysis(read_open_psa({"file": content}).model).fault_tree("top")
        assert again.probability(YEARS)[0] == close(expected), seed
        (tmp_path / "tree.xml").write_bytes(content)
        found = scram_probability(tmp_path / "tree.xml", hours=8760 * YEARS)
        assert found == pytest.approx(expected, rel=1e-5, abs=1e-12), seed
