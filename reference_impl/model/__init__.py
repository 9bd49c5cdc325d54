"""The data model: its schemas under both rules, and validation against them."""
