"""Writing new ABC, as a careful person would type it, from music that came from elsewhere."""
