"""The grammar's errors and warnings."""
