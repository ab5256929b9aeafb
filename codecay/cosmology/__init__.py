"""The plasma and the expansion."""
