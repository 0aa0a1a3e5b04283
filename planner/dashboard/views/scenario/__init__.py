"""The Scenario page's editor, import dialog and coordinate look-up."""
