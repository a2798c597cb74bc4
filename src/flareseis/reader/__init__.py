"""From a file in any format to rows and columns of cells. What they mean is left to the caller."""
