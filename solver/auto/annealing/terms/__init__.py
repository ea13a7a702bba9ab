"""What a move does to each term, found from the few units about its cuts. `change` puts them together."""
