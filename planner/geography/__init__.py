"""Where places are: the gazetteer, and looking up coordinates by name."""
