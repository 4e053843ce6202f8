"""One module for each API. A new one is a file here, and a line in `table.py`."""
