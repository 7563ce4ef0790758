"""Settings, routes and the web and worker entry points. Private."""
