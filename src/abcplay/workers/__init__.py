"""Work in other processes: one that answers questions, and a pool of them."""
