"""Any pattern, looked for in the open text."""
