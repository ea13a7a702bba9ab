"""Orders, resolved into the kinds of unit and the positions that everything else works with."""
