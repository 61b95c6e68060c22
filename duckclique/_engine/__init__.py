"""Drive the core: its jobs and pages, Arrow ids, the progress bar, Ctrl-C and exit."""
