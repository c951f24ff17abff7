"""Running batches in this process, in local ones or on a cluster, and resuming them."""
