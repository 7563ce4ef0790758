"""What every app shares: the error shape, paging and bulk writes."""
