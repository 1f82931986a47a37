"""The `.l` files of flex."""
