"""Files of rows and fields, whose layout has to be worked out from what is in them."""
