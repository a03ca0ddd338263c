"""Where a report goes: a folder of files, a web page, or the terminal."""
