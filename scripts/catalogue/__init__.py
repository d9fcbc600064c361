"""The mathematics behind scripts/make-filters."""
