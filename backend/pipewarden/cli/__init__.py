"""The `pipewarden` command. Its flags and output are public; its modules are private."""
