"""Keys typed on the machine's keyboard. docs/keys-and-batches.md describes them."""
