"""The administrator's tools. The site itself imports none of them."""
