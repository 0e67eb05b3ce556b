"""`python -m escalier` is the command line."""

from escalier._command import main

main()
