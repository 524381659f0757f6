"""The microSYST mipick distribution unit and its displays."""
