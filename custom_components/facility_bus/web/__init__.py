"""The server side of the panel, the dashboard and the cards in `www`."""
