"""The report, the console's page and the interactive tree."""
