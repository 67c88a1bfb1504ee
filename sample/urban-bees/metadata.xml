<record><note>Kept for the library, and never served.</note></record>
