"""TIL: Thai text to words and trees, by an ID/LP grammar."""
