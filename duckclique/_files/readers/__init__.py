"""The formats that say what they hold. Each reader takes a Text and Options, and gives Edges."""
