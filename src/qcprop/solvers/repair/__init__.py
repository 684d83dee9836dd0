"""The search for the cheapest rows to drop."""
