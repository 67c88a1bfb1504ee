"""Who may see what. `policy` decides; the other modules gather its evidence."""
