"""The paged lexicon file that all three analyzers share."""
