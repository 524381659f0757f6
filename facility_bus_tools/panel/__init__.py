"""The web page that shows the simulated building."""
