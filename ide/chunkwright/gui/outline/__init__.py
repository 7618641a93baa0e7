"""The grammar's files, levels and rules, with the number of each rule's matches."""
