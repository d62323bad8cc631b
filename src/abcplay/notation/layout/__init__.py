"""How a file asks to be printed: its own text, page breaks and sizes, as abcm2ps reads them."""
