"""The wear of compressors and valves, the links between them, and their place in the network."""
