"""What to do about it: anomalies with their forecasts, digs, and risk."""
