"""Reads the tables that DuckDB prints."""


def printed_tables(text):
    """Each table as a list of rows of text, of which the first holds the columns' names."""
    tables = []
    for box in text.split("┌")[1:]:
        lines = [line.strip("│") for line in box.splitlines() if line.startswith("│")]
        names, _types, *rows = [tuple(cell.strip() for cell in line.split("│")) for line in lines]
        tables.append([names, *rows])
    return tables
