"""Our discrete network as pgmpy's, by way of the XMLBIF export."""

from pgmpy.inference import VariableElimination
from pgmpy.readwrite import XMLBIFReader

from pipewarden.formats.xmlbif import write_xmlbif


def unrolled(network):
    text = write_xmlbif("unrolled", network.nodes.values()).decode()
    return VariableElimination(XMLBIFReader(string=text).get_model())


def posterior(peer, node, evidence):
    found = peer.query([node.name], evidence=evidence, show_progress=False)
    return [found.get_value(**{node.name: state}) for state in node.states]
