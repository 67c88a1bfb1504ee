"""Finding the headings, paragraphs, lists and tables of a PDF, by its tags or by its layout."""
