"""The signs that readings.py weighs, with a file for each of its questions."""
