"""Which unit to pull from a buffer of lanes or a store, each takt."""
