"""The set-up and options steps that every system shares."""
