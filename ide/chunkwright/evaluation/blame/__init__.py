"""Traces each mistake to a rule, or to the lack of one."""
