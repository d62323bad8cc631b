"""The browser page of `--sheet`, which follows and steers the music on a staff."""
