"""The intents, which run our actions and put their results into words."""
