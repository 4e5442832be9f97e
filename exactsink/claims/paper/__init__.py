"""The statements of "Finding Hall blockers by matrix scaling", a module for each section."""
