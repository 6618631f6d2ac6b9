"""What a template gives the deck: its layouts, colours and fonts."""
