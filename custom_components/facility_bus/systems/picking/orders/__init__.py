"""The site-wide model of orders. Nothing here does any I/O."""
