"""Runs the model of orders: on the disk, on the tags and in events."""
