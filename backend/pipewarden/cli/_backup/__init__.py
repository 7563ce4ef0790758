"""What `pipewarden backup` and `restore` are made of. Private."""
