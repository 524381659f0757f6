"""Point lists: an entry's names, areas and settings as a spreadsheet."""
