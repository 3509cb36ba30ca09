"""The atlas for residents: an overview, then district sheets at a walking scale."""
