"""From a `Sequence` to the world: ports, synthesizers and files."""
