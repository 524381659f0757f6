"""The five systems, written from their manuals.

Nothing here imports the integration, so that one misreading cannot hide on both
sides.
"""
