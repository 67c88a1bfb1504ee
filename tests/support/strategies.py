"""Text that means something to one parser or another."""

from hypothesis import strategies as st

TRICKS = [
    *("<script id=injected>", '"><img id=injected>', "</title>", "</script>", "]]>", "&#0;", "&"),
    *("\r\nX-Injected: 1", "> } ; DROP ALL #", '"', "'", "\\", "\\u0022", "{", "}", "%", "\x00"),
    *("{{ 7*7 }}", "\ufffe", "\x85", "\u2028", "http://a.example/", "javascript:", "10.1234/"),
    *("2020", "-01", "..", "/", "~", "!", "*", "(", " AND ", "title:", "漢", "UNDEF", " "),
]
awkward = st.lists(st.sampled_from(TRICKS) | st.text(max_size=4), max_size=6).map("".join)
