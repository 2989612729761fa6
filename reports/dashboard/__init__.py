"""How the plants are doing in operation."""
