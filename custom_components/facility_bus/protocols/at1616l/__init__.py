"""AT1616L boards: 16 relays and 16 inputs each, up to 256 on a line."""
