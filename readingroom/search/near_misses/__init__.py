"""What a search offers when it finds little."""
