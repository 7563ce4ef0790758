"""Open-PSA, BIF and XMLBIF files, and `pipewarden faulttree`."""

import json
import random
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipewarden.engine import hcl
from pipewarden.engine.errors import InputError
from pipewarden.formats.bif import read_bif, write_bif
from pipewarden.formats.errors import FormatError
from pipewarden.formats.openpsa import read_open_psa
from pipewarden.formats.xmlbif import read_xmlbif, write_xmlbif
from tests.support.brute_force import random_network
from tests.support.scram import scram_probability
from tests.support.stack import run_pipewarden

RELIEF = Path(__file__).resolve().parents[2] / "fixtures/faulttrees/relief.xml"
EVENTS = "".join(
    f'<define-basic-event name="{n}"><float value="{p}"/></define-basic-event>'
    for n, p in zip("abc", (0.1, 0.2, 0.3), strict=True)
)
A, B, C = (f'<event name="{name}"/>' for name in "abc")


def document(formula, more=EVENTS):
    top = f'<define-gate name="top">{formula}</define-gate>'
    return f'<opsa-mef><define-fault-tree name="t">{top}{more}</define-fault-tree></opsa-mef>'.encode()


def probability(content):
    model = read_open_psa({"file.xml": content}).model
    return hcl.Analysis(model).fault_tree(model.tops[0] if model.tops else "top").probability(1)[0]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (f"<iff>{A}{B}</iff>", 0.02 + 0.72),
        (f"<imply>{A}{B}</imply>", 1 - 0.08),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', 1 - 0.504 - 0.006),
        (f'<cardinality min="0" max="3">{A}{B}{C}</cardinality>', 1),
        (f'<nor>{A}<nand>{B}{C}</nand><constant value="false"/></nor>', 0.9 * 0.06),
    ],
)
def test_connectives_that_become_several_gates(formula, expected):
    assert probability(document(formula)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (document('<event name="ghost"/>'), "gate top uses the event ghost, which is not defined"),
        (document(f'<or>{A}<gate name="top"/></or>'), "cycle: top → top"),
        (document(A, EVENTS * 2), "event a is defined twice"),
        (document(f"<pand>{A}{B}</pand>"), "gate top uses <pand>, which is not supported"),
        (document(A, EVENTS.replace("0.1", "0,1")), "basic event a has value='0,1'"),
        (document(A, EVENTS.replace("0.1", "1.1")), "Event a: its probability must lie between 0 and 1"),
        (document(A, EVENTS.replace('<float value="0.1"/>', "<histogram/>")), "a uses <histogram>"),
        (
            document(A, EVENTS + '<define-substitution name="s"/>'),
            "<define-substitution> 's' is not supported",
        ),
        (document(A)[:-9], "cut short"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef/>', "declares XML entities"),
        (b"<kml/>", "no Open-PSA model"),
    ],
)
def test_a_bad_tree_is_refused_by_name(content, message):
    with pytest.raises((FormatError, InputError), match=message):
        probability(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_tree_reads_alike_however_it_was_saved(encoding):
    text = RELIEF.read_text().replace("Overpressure", "Überdruck").replace("\n", "\r\n")
    model = read_open_psa({"file.xml": text.encode(encoding)}).model
    assert model.events["overpressure"].label == "Überdruck is not relieved"
    assert probability(text.encode(encoding)) == probability(RELIEF.read_bytes())


def test_the_command_gives_everything_and_exports(tmp_path):
    options = ["--mission-time", "2y", "--cut-sets", "--limit", "2", "--importance", "--samples", "500"]
    found = json.loads(
        run_pipewarden("faulttree", RELIEF, *options, "--export", tmp_path / "out.xml", "--json").stdout
    )
    assert (found["cut_sets"]["by_order"], len(found["cut_sets"]["likeliest"])) == ([2, 4], 2)
    assert found["uncertainty"]["p05"] < found["probability"] < found["uncertainty"]["p95"]
    assert len(found["importance"]) == found["basic_events"] == 7
    assert "of which the likeliest 2 are listed" in run_pipewarden("faulttree", RELIEF, *options).stdout
    for file in (RELIEF, tmp_path / "out.xml"):
        assert found["probability"] == pytest.approx(scram_probability(file, 17_520), rel=1e-5)


def test_the_command_joins_files_and_finds_cut_sets_without_probabilities(tmp_path):
    (tree := tmp_path / "tree.xml").write_bytes(document(f"<and>{A}<not><nand>{B}{C}</nand></not></and>", ""))
    (data := tmp_path / "data.xml").write_text(f"<opsa-mef><model-data>{EVENTS}</model-data></opsa-mef>")
    assert json.loads(run_pipewarden("faulttree", tree, data, "--json").stdout)[
        "probability"
    ] == pytest.approx(0.006)
    data.write_text(data.read_text().replace('<float value="0.1"/>', ""))
    refusal = run_pipewarden("faulttree", tree, data)
    assert (refusal.returncode, refusal.stderr) == (1, "Error: The basic event a has no value.\n")
    found = json.loads(run_pipewarden("faulttree", tree, data, "--cut-sets", "--json").stdout)
    assert found["cut_sets"]["likeliest"] == [{"events": ["a", "b", "c"], "probability": None}]


@pytest.mark.parametrize("kind", ["BIF", "XMLBIF"])
def test_pgmpy_reads_our_networks_and_we_read_its(kind):
    from pgmpy import readwrite
    from pgmpy.inference import VariableElimination

    read, write = {"BIF": (read_bif, write_bif), "XMLBIF": (read_xmlbif, write_xmlbif)}[kind]
    nodes = random_network(random.Random(5), 6).nodes
    peer = getattr(readwrite, f"{kind}Reader")(string=write("net", nodes).decode()).get_model()
    again = read("file", str(getattr(readwrite, f"{kind}Writer")(peer)).encode())
    for network in (nodes, again.nodes):
        found = hcl.node_probabilities(hcl.BayesianNetwork(network, {"n5": "a"}))
        for name in ("n0", "n1", "n2", "n3", "n4"):
            expected = VariableElimination(peer).query([name], {"n5": "a"}, show_progress=False).values
            assert found[name] == pytest.approx(expected)


LEAK = """// An invented network
network "leak test" { property "version 1"; }
variable "sour gas" { type discrete[2] { "yes" "no" }; property position = (1, 2); }
variable leak { type discrete [ 3 ] { <1, 1-5, >5 }; }
probability ( "sour gas" ) { table 0.25 0.75; }
/* The node's own state changes slowest. */
probability ( leak "sour gas" ) { table 0.33 0.9 0.33 0.1 0.33 0; }
"""


def test_bif_with_quotes_comments_a_whole_table_and_rounding():
    found = read_bif("leak.bif", LEAK.encode("utf-16"))
    assert (found.name, found.nodes[1].states) == ("leak test", ("<1", "1-5", ">5"))
    assert found.nodes[1].table == pytest.approx(np.array([[1 / 3] * 3, [0.9, 0.1, 0]]))
    assert found.warnings == ["Rows of 'leak' were off 1 by rounding, and were scaled to sum to 1."]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.25 0.75", "0.25 0.25", "table of sour gas sums to 0.5"),
        ("0.25 0.75", "0.25", "line 5: this entry does not fit"),
        ("( leak", "( ghost", "line 7: the variable 'ghost' is not defined"),
        ("table 0.33 0.9 0.33 0.1 0.33 0;", "(yes) 1, 0, 0;", "lacks a row"),
        ("0.33 0; }", "0.33", "cut short"),
    ],
)
def test_a_bad_bif_is_refused(old, new, message):
    with pytest.raises(FormatError, match=message):
        read_bif("leak.bif", LEAK.replace(old, new).encode())


@given(
    st.sampled_from(["bif", "xmlbif", "tree"]),
    st.integers(0, 3000),
    st.integers(0, 12),
    st.text('<>/"(){};, 1a', max_size=3),
)
def test_a_damaged_file_is_read_or_refused_and_never_crashes(kind, at, lost, added):
    xmlbif = write_xmlbif("net", read_bif("", LEAK.encode()).nodes).decode()
    text = {"bif": LEAK, "xmlbif": xmlbif, "tree": RELIEF.read_text()}[kind]
    content = (text[: at % len(text)] + added + text[at % len(text) + lost :]).encode()
    try:
        if kind == "tree":
            values = [probability(content)]
        else:
            nodes = (read_bif if kind == "bif" else read_xmlbif)("file", content).nodes
            values = np.concatenate(list(hcl.node_probabilities(hcl.BayesianNetwork(nodes)).values()))
    except (FormatError, InputError):
        return
    assert all(0 <= value <= 1 for value in values)


def test_bif_states_may_be_intervals_or_several_words_but_a_row_comes_once():
    text = """network n {}
    variable depth { type discrete [ 3 ] { (0_1], [1_2), very deep }; }
    variable leak { type discrete [ 2 ] { no, yes }; }
    probability ( depth ) { table 0.5, 0.3, 0.2; }
    probability ( leak | depth ) { ([1_2)) 0.8, 0.2; ((0_1]) 0.9, 0.1; (very deep) 0.7, 0.3; }"""
    depth, leak = read_bif("n.bif", text.encode()).nodes
    assert (depth.states, leak.table[:, 1].tolist()) == (("(0_1]", "[1_2)", "very deep"), [0.1, 0.2, 0.3])
    with pytest.raises(FormatError, match=r"line 5: the row .* of leak is given twice"):
        read_bif("n.bif", text.replace("((0_1])", "(very deep)").encode())
