"""What a running entry is made of, whatever its system. It knows no entity class."""
