"""JMA's warnings, and the orders, shelters and broadcasts that follow them."""
