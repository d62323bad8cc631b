"""How notes are played: ornaments and articulation."""
