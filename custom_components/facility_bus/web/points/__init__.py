"""The server side of the panel's tabs "Points" and "Walk test"."""
