"""Our analyzers, a folder each. Each is found through its entry point, as anyone else's is."""
