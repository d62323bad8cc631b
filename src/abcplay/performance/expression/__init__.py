"""How notes are played: ornaments, dynamics, articulation, swing and rhythms."""
