"""Files to rows of cells and back, tables for people, and the style of figures. No physics."""
