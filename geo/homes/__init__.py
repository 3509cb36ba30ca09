"""Where each town's residents live: buildings, the census mesh, streets, and the surface made from them."""
