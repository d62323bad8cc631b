"""A chord chart: the chords of a `Score` alone, in a grid of bars, as text or as a drawing."""
