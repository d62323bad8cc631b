"""What runs in the worker process: Verovio, and the mending of its input and output."""
