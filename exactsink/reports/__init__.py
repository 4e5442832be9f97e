"""Results as text and pages. Nothing here prints."""
