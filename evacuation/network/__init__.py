"""The walking network: reading roads, joining them, and searching them."""
