"""How the rules act on each other, and what another order would do."""
