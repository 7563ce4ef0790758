"""Bayesian networks as XMLBIF 0.3, which pgmpy, Weka and other tools read."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pipewarden.engine.bayesnet import Node

__all__ = ["write_xmlbif"]


def write_xmlbif(name: str, nodes: Iterable[Node]) -> bytes:
    """The format has no place for evidence. Labels go into properties, and tables keep every digit."""
    root = Element("BIF", VERSION="0.3")
    network = SubElement(root, "NETWORK")
    SubElement(network, "NAME").text = name
    definitions = []
    for node in nodes:
        variable = SubElement(network, "VARIABLE", TYPE="nature")
        SubElement(variable, "NAME").text = node.name
        for state in node.states:
            SubElement(variable, "OUTCOME").text = state
        SubElement(variable, "PROPERTY").text = f"label = {node.label}"
        SubElement(variable, "PROPERTY").text = f"states = {'; '.join(node.state_labels)}"
        definitions.append(definition := Element("DEFINITION"))
        SubElement(definition, "FOR").text = node.name
        for parent in node.parents:
            SubElement(definition, "GIVEN").text = parent
        SubElement(definition, "TABLE").text = " ".join(map(repr, node.table.ravel().tolist()))
    network.extend(definitions)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))
