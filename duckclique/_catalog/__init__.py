"""Declare: what the functions, their arguments, their endpoint columns and their id types are."""
