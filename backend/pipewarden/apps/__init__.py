"""The Django apps. Private: programs use the REST API."""
