"""Reading scanned pages with Tesseract, and laying that text over a copy of the PDF."""
