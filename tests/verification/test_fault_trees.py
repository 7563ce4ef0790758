"""Other people's fault trees, against SCRAM's stored results and against SCRAM itself."""

import csv
from functools import cache

import pytest

from pipewarden.engine import hcl
from pipewarden.formats.openpsa import read_open_psa, write_open_psa
from tests.support.scram import scram_probability

SLOW_IN_SCRAM = ("das9701", "nus9601", "cea9601")
LEFT_OUT = (*SLOW_IN_SCRAM, "complement_module", "not_a")  # the last two give no probabilities


@cache
def analysis_of(file):
    return hcl.Analysis(read_open_psa({file.name: file.read_bytes()}).model)


def reference(shared_data, name):
    return list(csv.DictReader((shared_data.parent / "reference" / name).read_text().splitlines()))


def tree_of(shared_data, name):
    folder, *_, stem = name.split("/")
    analysis = analysis_of(shared_data / "faulttrees" / folder / f"{stem}.xml")
    [top] = analysis.model.tops
    return analysis.fault_tree(top)


def six_digits(value):
    return float(f"{value:.6g}")


def test_every_aralia_tree_agrees_to_six_digits(shared_data):
    expected = {row["tree"]: row["peer_scram_probability"] for row in reference(shared_data, "aralia.csv")}
    expected = {name: float(text) for name, text in expected.items() if text}
    assert len(expected) == 32
    assert {
        n: six_digits(tree_of(shared_data, f"aralia/{n}").probability(1)[0]) for n in expected
    } == expected


def test_cut_sets_are_counted_by_order(shared_data):
    rows = reference(shared_data, "cut_sets.csv")
    assert len(rows) == 10
    for row in rows:
        tree = tree_of(shared_data, row["file"])
        sets = tree.cut_sets(1, limit=20)
        counts = enumerate(map(int, row["distribution_by_order"].split()), 1)
        assert sets.by_order == {order: count for order, count in counts if count}
        assert (sets.count, len(sets.likeliest[0])) == (int(row["mcs_count"]), min(20, int(row["mcs_count"])))
        assert six_digits(tree.probability(1)[0]) == float(row["probability"])
        everything = (
            tree.cut_sets(1, limit=sets.count).likeliest[0] if sets.count < 6000 else sets.likeliest[0]
        )
        assert [s.probability for s in sets.likeliest[0]] == pytest.approx(
            [s.probability for s in everything[:20]]
        )


def test_importance_agrees_to_six_digits(shared_data):
    rows = reference(shared_data, "importance.csv")
    assert len(rows) == 310
    measures = {
        "probability": "probability",
        "MIF": "birnbaum",
        "CIF": "criticality",
        "DIF": "fussell_vesely",
        "RAW": "risk_achievement_worth",
        "RRW": "risk_reduction_worth",
    }
    for file in {row["file"] for row in rows}:
        tree = tree_of(shared_data, file)
        table, occurrences = tree.importance(1), tree.cut_sets(1, limit=0).occurrences
        for row in (row for row in rows if row["file"] == file):
            index = table.events.index(row["name"])
            # SCRAM prints an infinite risk reduction worth as 0.
            expected = {column: float(row[column]) for column in measures} | {
                "RRW": float(row["RRW"]) or float("inf")
            }
            found = {column: getattr(table, name)[index, 0] for column, name in measures.items()}
            assert found == pytest.approx(expected, rel=5.001e-6, abs=0), row
            assert occurrences[row["name"]] == int(row["occurrence"])


def test_scram_reads_our_export_and_agrees(shared_data, tmp_path):
    files = [file for file in sorted(shared_data.glob("faulttrees/*/*.xml")) if file.stem not in LEFT_OUT]
    assert len(files) == 67
    for file in files:
        analysis = analysis_of(file)
        [top] = analysis.model.tops
        (export := tmp_path / file.name).write_bytes(write_open_psa(analysis.standalone([top], 1)))
        ours = pytest.approx(analysis.fault_tree(top).probability(1)[0], rel=5.001e-6, abs=0)
        assert scram_probability(export) == ours, file.name
        # SCRAM 0.16 predates these three connectives.
        if file.parent.name != "aralia" and file.stem not in ("iff", "imply", "cardinality"):
            assert scram_probability(file) == ours, file.name


def test_a_tree_past_the_budget_is_refused_by_name(shared_data):
    model = analysis_of(shared_data / "faulttrees/aralia/nus9601.xml").model
    with pytest.raises(hcl.BudgetError, match="r1 is past the budget of 500,000 diagram nodes"):
        hcl.Analysis(model, node_budget=500_000).fault_tree("r1")
