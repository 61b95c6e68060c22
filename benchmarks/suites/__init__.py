"""Each suite is a function that yields races. Its docstring is its line in `--help`."""
