"""The commands and benchmarks that belong to one analyzer, in a folder of its name."""
