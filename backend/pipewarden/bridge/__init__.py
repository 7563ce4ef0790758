"""`pipewarden bridge`: subscribes to OPC UA and MQTT, and forwards through a spool on disk. It only reads."""
