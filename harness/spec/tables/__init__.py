"""What the tables that people type have in common: layout, headings and numbers."""
