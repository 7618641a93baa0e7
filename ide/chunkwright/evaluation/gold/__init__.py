"""The files in which users say what is right: suites and gold documents."""
