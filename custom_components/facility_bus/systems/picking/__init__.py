"""What both makes of pick-to-light tag share: entities, actions and pick lists."""
