"""Bayesian networks as XMLBIF 0.3, which pgmpy, Weka and other tools read."""

import math
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from pipewarden.engine.bayesnet import Node

from . import _limits
from ._bayes_tables import NetworkFile, Variable, assemble, numbers_in, shape_of
from ._xml import parse_xml, xml_text
from .errors import FormatError
from .wording import quoted

__all__ = ["NetworkFile", "read_xmlbif", "write_xmlbif"]


def read_xmlbif(name: str, content: bytes) -> NetworkFile:
    _limits.check_size(len(content))
    warnings: list[str] = []
    root = parse_xml(name, content, None, warnings)
    for element in root.iter():
        element.tag = element.tag.upper()
    if len(networks := list(root.iter("NETWORK"))) != 1:
        raise FormatError(f"{quoted(name)} must be XMLBIF with one <NETWORK>, and has {len(networks)}.")
    variables: dict[str, Variable] = {}
    for element in networks[0].iter("VARIABLE"):
        node, kind = element.findtext("NAME", "").strip(), element.get("TYPE", "nature")
        if not node or node in variables:
            raise FormatError(f"A variable has no name, or the name {quoted(node)} of another.")
        if kind.lower() not in ("nature", "chance", "discrete"):
            raise FormatError(f"{node} is a {quoted(kind)} node, which is not supported.")
        variables[node] = Variable(_texts(element, "OUTCOME") or _texts(element, "VALUE"))
        for text in _texts(element, "PROPERTY"):
            variables[node].note(text)
    for element in (each for each in networks[0] if each.tag in ("DEFINITION", "PROBABILITY")):
        node, parents = element.findtext("FOR", "").strip(), _texts(element, "GIVEN")
        if unknown := [each for each in (node, *parents) if each not in variables]:
            raise FormatError(f"The variable {quoted(unknown[0])} is not defined.")
        if variables[node].table is not None:
            raise FormatError(f"{node} has two tables.")
        variables[node].parents = parents
        shape, values = shape_of(node, variables), numbers_in(element.findtext("TABLE", "").split(), node)
        if len(values) != math.prod(shape):
            raise FormatError(f"The table of {node} has {len(values):,} numbers, not {math.prod(shape):,}.")
        variables[node].table = values.reshape(shape)
    return assemble(networks[0].findtext("NAME", "").strip(), variables, warnings)


def _texts(element: Element, tag: str) -> list[str]:
    return [(child.text or "").strip() for child in element.iterfind(tag)]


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
        SubElement(variable, "PROPERTY").text = f"label = {xml_text(node.label)}"
        SubElement(variable, "PROPERTY").text = f"states = {'; '.join(node.state_labels)}"
        definitions.append(definition := Element("DEFINITION"))
        SubElement(definition, "FOR").text = node.name
        for parent in node.parents:
            SubElement(definition, "GIVEN").text = parent
        SubElement(definition, "TABLE").text = " ".join(map(repr, node.table.ravel().tolist()))
    network.extend(definitions)
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))
